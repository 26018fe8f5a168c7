import { inspect } from 'node:util';

/** Plain data as source text, on one line. */
export const literal = (value: unknown): string =>
  inspect(value, { breakLength: Infinity, compact: true, depth: null, maxArrayLength: null, maxStringLength: null });
