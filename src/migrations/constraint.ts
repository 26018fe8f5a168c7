import { z } from 'zod';
import { boundedName, type Index } from '../database/index.ts';
import { oneOf, strictObject } from '../kernel/index.ts';
import { constraintName, identifier } from './scalars.ts';

export const constraintSchema = strictObject({
  type: oneOf(['unique', 'index']),
  /** By default `unique_<table>_<columns>` or `index_<table>_<columns>`. */
  name: constraintName.optional(),
  /** The columns. */
  values: z.array(identifier).min(1).max(16).readonly(),
});

export function indexFrom(table: string, { type, name, values }: z.output<typeof constraintSchema>): Index {
  return { name: name ?? boundedName([type, table, ...values].join('_')), columns: values, unique: type === 'unique' };
}
