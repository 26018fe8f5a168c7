import { z } from 'zod';
import { parseBoolean } from '../kernel/index.ts';

const NAME_RULE = 'Expected a name of 1 to 63 bytes, with no control character and no space at either end.';

/** The name of a table, column or constraint. */
export const identifier = z
  .string({ error: NAME_RULE })
  .refine((name) => name !== '' && name === name.trim() && !/\p{Cc}/u.test(name) && Buffer.byteLength(name) <= 63, {
    error: NAME_RULE,
  });

/** A boolean, which files also write as `'0'`, `1` or `'true'`. */
export const flag: z.ZodType<boolean, boolean> = z.preprocess(
  (value: boolean) => (/^(?:string|number)$/.test(typeof value) ? parseBoolean(String(value)) : value),
  z.boolean({ error: 'Expected true or false.' }),
);
