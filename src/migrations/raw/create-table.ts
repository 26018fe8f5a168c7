import { z } from 'zod';
import { columnShape, constraint, exactly, fieldFrom, inlineConstraints, oneTable, primaryKey } from './definitions.ts';

const column = exactly({ ...columnShape, auto_increment: z.string().optional(), primary_key: z.string().optional() });

/** An option that asks for what Keelson's tables have anyway. */
const usualOption = z
  .unknown()
  .refine((option) => /"innodb"|"utf8(?:mb[34])?"|"keyword":"comment"/i.test(JSON.stringify(option)));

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
  return [
    { type: 'create_table', fields, primary_key: key, if_not_exists: Boolean(if_not_exists) },
    ...constraints,
  ].map((action) => ({ ...action, table_name }));
});
