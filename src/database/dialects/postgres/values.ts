import pg from 'pg';
import type { Decoder, Parameter } from '../../driver.ts';
import { narrowDecimal, narrowInteger } from '../../values/integer.ts';
import { decodeInstant } from '../../values/time.ts';

const { builtins } = pg.types;

export function bind(value: Parameter): unknown {
  return value instanceof Date ? value.toISOString() : value;
}

function withoutPadding(text: string): string {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  return text.slice(0, end);
}

const DECODERS = new Map<number, Decoder | undefined>([
  [builtins.INT8, BigInt],
  [builtins.NUMERIC, undefined],
  [builtins.BPCHAR, withoutPadding],
  [builtins.DATE, undefined],
  [builtins.TIMESTAMP, decodeInstant],
  [builtins.TIMESTAMPTZ, decodeInstant],
]);

/** The decoder of a result column. All values arrive as text. */
export function decoderFor({ dataTypeID: type, tableID }: pg.FieldDef): Decoder | undefined {
  if (tableID === 0 && type === builtins.INT8) return narrowInteger;
  if (tableID === 0 && type === builtins.NUMERIC) return narrowDecimal;
  return DECODERS.has(type) ? DECODERS.get(type) : pg.types.getTypeParser(type);
}
