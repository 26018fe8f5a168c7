import { z } from 'zod';
import { boundedName } from '../database/index.ts';
import { parseBoolean, strictObject } from '../kernel/index.ts';

const NAME_RULE = 'Expected a name of 1 to 63 bytes, with no control character and no space at either end.';

/** The name of a table, column or trigger. */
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

/** The name of an index or a foreign key. A long one is shortened, always in the same way. */
export const constraintName = z.string().transform(boundedName).pipe(identifier);

/** SQL for every database, or for each its own. */
export const sqlText = z.union(
  [
    z.string(),
    strictObject({ sqlite: z.string().optional(), postgres: z.string().optional(), mysql: z.string().optional() }),
  ],
  { error: 'Expected SQL, or an object with SQL for sqlite, postgres and mysql.' },
);
