import { parseBoolean } from '../../kernel/index.ts';
import { type ColumnShape, KINDS, type ValueKind } from '../schema.ts';
import { type Fit, fitValue } from './fit-value.ts';

const READERS: Partial<Record<ValueKind, (text: string) => unknown>> = {
  double: (text) => (text.trim() === '' ? undefined : Number(text)),
  boolean: parseBoolean,
  set: (text) => (text === '' ? [] : text.split(',')),
  bytes: (text) => Buffer.from(text),
};

/** The value that SQL would store for this text in the column, as for a default written `'0'` or `'{}'`. */
export function valueFromText(column: ColumnShape, text: string): Fit {
  const kind = KINDS[column.type];
  if (kind !== 'json') return fitValue(column, READERS[kind] ? READERS[kind](text) : text);
  try {
    return fitValue(column, JSON.parse(text));
  } catch {
    return { problem: 'must be valid JSON' };
  }
}
