import { z } from 'zod';
import {
  columnName,
  columnShape,
  constraint,
  exactly,
  fieldFrom,
  inlineConstraints,
  inTable,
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

// MySQL does all the clauses at once. One by one, they have the same result in this order.
const ORDER = [
  'drop_foreign_key',
  'drop_constraint',
  'drop_column',
  'rename_column',
  '_column',
  'add_constraint',
  'add_foreign_key',
  'rename_table',
];

type Clause = { type?: string; name?: string; new_name?: string };

/** Where one column takes the name that another gives up, all renamed columns first step aside. */
function withSafeRenames(actions: Clause[]): Clause[] {
  const renames = actions.filter(({ type }) => type === 'rename_column');
  if (!renames.some(({ new_name }) => renames.some(({ name }) => name === new_name))) return actions;
  return [
    ...actions.filter((action) => !renames.includes(action)),
    ...renames.map((rename, index) => ({ ...rename, new_name: `sys_renaming_${index}` })),
    ...renames.map((rename, index) => ({ ...rename, name: `sys_renaming_${index}` })),
  ];
}

export const alterTable = exactly({ type: literal('alter'), table: oneTable, expr: z.array(clause) }).transform(
  ({ table, expr }) => {
    const rank = ({ type = '' }: Clause): number => ORDER.findIndex((part) => type.includes(part));
    return inTable(
      table,
      withSafeRenames(expr.flat()).toSorted((a, b) => rank(a) - rank(b)),
    );
  },
);
