import { z } from 'zod';
import {
  columnName,
  columnShape,
  constraint,
  exactly,
  fieldFrom,
  inlineConstraints,
  oneTable,
  word,
} from './definitions.ts';

const { literal, string } = z;
const doing = (
  action: string,
): { type: z.ZodLiteral<'alter'>; action: z.ZodLiteral<string>; keyword: z.ZodOptional<z.ZodString> } => ({
  type: literal('alter'),
  action: literal(action),
  keyword: string().optional(),
});

/** One clause of `ALTER TABLE`, as actions without their table. */
const clause: z.ZodType<object[]> = z.union([
  exactly({ ...doing('add'), ...columnShape }).transform((tree) => [
    { type: 'add_column', field: fieldFrom(tree) },
    ...inlineConstraints(tree),
  ]),
  exactly({ ...doing('modify'), ...columnShape }).transform((tree) => [
    { type: 'modify_column_type', field: fieldFrom(tree) },
    ...inlineConstraints(tree),
  ]),
  exactly({ ...doing('change'), ...columnShape, old_column: columnName }).transform((tree) => [
    ...(tree.old_column === tree.column
      ? []
      : [{ type: 'rename_column', name: tree.old_column, new_name: tree.column }]),
    { type: 'modify_column_type', field: fieldFrom(tree) },
    ...inlineConstraints(tree),
  ]),
  exactly({ ...doing('drop'), resource: literal('column'), column: columnName }).transform(({ column }) => [
    { type: 'drop_column', name: column },
  ]),
  exactly({
    ...doing('rename'),
    resource: literal('column'),
    prefix: string(),
    old_column: columnName,
    column: columnName,
  }).transform((tree) => [{ type: 'rename_column', name: tree.old_column, new_name: tree.column }]),
  exactly({ ...doing('rename'), resource: literal('table'), table: string() }).transform(({ table }) => [
    { type: 'rename_table', new_name: table },
  ]),
  exactly({ ...doing('add'), resource: literal('constraint'), create_definitions: constraint }).transform((tree) => [
    tree.create_definitions,
  ]),
  constraint.transform((action) => [action]),
  exactly({ ...doing('drop'), resource: literal('index'), index: string() }).transform(({ index }) => [
    { type: 'drop_constraint', name: index },
  ]),
  exactly({ ...doing('drop'), resource: literal('key'), keyword: word('key', 'foreign key'), key: string() }).transform(
    ({ keyword, key }) => [
      keyword === 'key' ? { type: 'drop_constraint', name: key } : { type: 'drop_foreign_key', constraint_name: key },
    ],
  ),
]);

export const alterTable = exactly({ type: literal('alter'), table: oneTable, expr: z.array(clause) }).transform(
  ({ table, expr }) => {
    const renames = (action: object): number => Number('type' in action && action.type === 'rename_table');
    // Every clause names the table by its old name, so a rename goes last.
    return expr
      .flat()
      .toSorted((a, b) => renames(a) - renames(b))
      .map((action) => ({ ...action, table_name: table }));
  },
);
