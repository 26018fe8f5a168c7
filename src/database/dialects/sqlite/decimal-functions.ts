import type Sqlite from 'better-sqlite3';
import { formatDecimal, parseDecimal } from '../../values/decimal.ts';

// A decimal has at most 65 digits, of which at most 30 follow the point.
const SCALE = 30;
const WIDTH = 100;
const MIDDLE = 5n * 10n ** BigInt(WIDTH - 1);

function units(value: unknown): bigint | null {
  const digits = value === null ? undefined : parseDecimal(String(value));
  return digits ? BigInt(formatDecimal(digits, SCALE).replace('.', '')) : null;
}

function textOf(amount: bigint, scale?: number): string | null {
  const digits = parseDecimal(`${amount}e-${SCALE}`);
  return digits ? formatDecimal(digits, scale) : null;
}

/** SQLite has no exact decimal arithmetic. These functions are used in queries only, so any tool can open the file. */
export function addDecimalFunctions(db: Sqlite.Database): void {
  const options = { deterministic: true, directOnly: true };
  db.function('decimal_order', options, (value: unknown) => {
    const number = units(value);
    return number === null ? null : (MIDDLE + number).toString().padStart(WIDTH, '0');
  });
  db.function('decimal_compare', options, (left: unknown, right: unknown) => {
    const [a, b] = [units(left), units(right)];
    return a === null || b === null ? null : BigInt(a > b) - BigInt(a < b);
  });
  db.function('decimal_add', options, (left: unknown, right: unknown, scale: unknown) => {
    const [a, b] = [units(left), units(right)];
    return a === null || b === null ? null : textOf(a + b, scale === null ? undefined : Number(scale));
  });
  db.aggregate('decimal_sum', {
    ...options,
    safeIntegers: true,
    start: 0n,
    step: (sum: bigint, value: unknown) => sum + (units(value) ?? 0n),
    result: (sum: bigint) => textOf(sum),
  });
}
