/** A number where that is exact, and a bigint where it would not be. */
export function narrowInteger(value: string | bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : BigInt(value);
}

/** Decodes a computed decimal. A whole one is the sum of integers on a server, and SQLite gives a number for that. */
export function narrowDecimal(text: string): number | bigint | string {
  return /^-?\d+$/.test(text) ? narrowInteger(text) : text;
}
