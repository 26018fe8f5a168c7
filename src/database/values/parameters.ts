import { isPlainObject, toJson } from '../../kernel/index.ts';
import type { Parameter } from '../driver.ts';
import { DatabaseError } from '../errors.ts';
import { isStorable } from './time.ts';

/** Checks the parameters of hand-written SQL. Lists and plain objects become JSON text. */
export function toParameters(values: readonly unknown[]): Parameter[] {
  if (!Array.isArray(values)) {
    throw new DatabaseError('query_invalid', 'Give the parameters as a list: query(sql, [value]).');
  }
  return Array.from(values, (value: unknown, index) => {
    if (typeof value === 'string' && value.includes('\0')) {
      throw new DatabaseError('value_invalid', `Parameter ${index + 1} holds a NUL character, which text cannot.`);
    }
    if (isParameter(value)) return value;
    if (Array.isArray(value) || isPlainObject(value)) return toJson(value);
    throw new DatabaseError(
      'query_invalid',
      `Parameter ${index + 1} is ${describe(value)}, which SQL has no value for.`,
    );
  });
}

function isParameter(value: unknown): value is Parameter {
  if (typeof value === 'number') return Number.isFinite(value);
  if (value instanceof Date) return isStorable(value);
  return value === null || value instanceof Uint8Array || ['string', 'bigint', 'boolean'].includes(typeof value);
}

function describe(value: unknown): string {
  if (value instanceof Date) return 'an invalid date, or one outside the years 1 to 9999';
  return value === undefined || typeof value === 'number' ? String(value) : `a ${Object(value).constructor?.name}`;
}
