import { z } from 'zod';
import {
  columnShape,
  constraint,
  exactly,
  fieldFrom,
  inlineConstraints,
  inTable,
  oneTable,
  primaryKey,
} from './definitions.ts';

const column = exactly({ ...columnShape, auto_increment: z.string().optional(), primary_key: z.string().optional() });

/** An option that the other databases can do without. */
const usualOption = z
  .unknown()
  .refine((option) => /"innodb"|"utf8\w*"|"keyword":"comment"/i.test(JSON.stringify(option)));

export const createTable = exactly({
  type: z.literal('create'),
  keyword: z.literal('table'),
  table: oneTable,
  if_not_exists: z.string().optional(),
  create_definitions: z.array(z.union([column, primaryKey, constraint])),
  table_options: z.array(usualOption).optional(),
}).transform(({ table: table_name, if_not_exists, create_definitions: parts }): object[] | undefined => {
  const columns = parts.filter((part) => 'resource' in part && part.resource === 'column');
  const key =
    parts.find((part) => 'constraint_type' in part)?.definition ??
    columns.filter((part) => part.primary_key).map((part) => part.column);
  const constraints = [...columns.flatMap(inlineConstraints), ...parts.filter((part) => 'type' in part)];
  const isOddSerial = columns.some(
    ({ auto_increment, definition }) => auto_increment && !/^int/.test(definition.dataType),
  );
  // Constraints become actions of their own, which IF NOT EXISTS would not hold back.
  if (key.length === 0 || isOddSerial || (if_not_exists && constraints.length > 0)) return undefined;
  const fields = columns.map((part) => ({
    ...fieldFrom(part),
    ...(key.includes(part.column) && { null: false }),
    ...(part.auto_increment && { type: 'serial' }),
  }));
  const isKey = (action: { type?: string }): number => Number(action.type === 'add_foreign_key');
  const made = { type: 'create_table', fields, primary_key: key, if_not_exists: Boolean(if_not_exists) };
  return inTable(table_name, [made, ...constraints.toSorted((a, b) => isKey(a) - isKey(b))]);
});
