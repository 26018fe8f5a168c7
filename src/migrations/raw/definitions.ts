// Each schema here matches one shape of the parser's tree, and nothing more. A statement with any other part is not read.
import { z } from 'zod';

const { strictObject: exactly, literal, string } = z;
const word = <const Word extends string>(...words: Word[]): z.ZodType<Word> =>
  string().toLowerCase().pipe(z.enum(words));

export const tableName = exactly({ table: string() }).transform(({ table }) => table);
export const oneTable = z.tuple([tableName]).transform(([table]) => table);
export const columnName = exactly({ type: literal('column_ref'), column: string() }).transform(({ column }) => column);
export const columnNames = z.array(columnName);

const oneColumn = z.tuple([columnName]).transform(([column]) => column);
const keyword = z.object({ value: string() }).transform(({ value }) => value);

const reference = exactly({
  keyword: literal('references'),
  table: oneTable,
  definition: oneColumn,
  on_action: z.array(exactly({ type: word('on delete', 'on update'), value: keyword })),
}).transform(({ table, definition, on_action }) => ({
  foreign_table: table,
  foreign_field: definition,
  ...Object.fromEntries(on_action.map(({ type, value }) => [type.replace(' ', '_'), value])),
}));

const dataType = exactly({
  dataType: string().toLowerCase(),
  length: z.number().optional(),
  scale: z.number().optional(),
  parentheses: z.boolean().optional(),
  suffix: z.tuple([]).optional(),
  expr: z.object({ value: z.array(keyword) }).optional(),
});

/** The keys of a column's definition, wherever it stands. */
export const columnShape = {
  resource: literal('column'),
  column: columnName,
  definition: dataType,
  nullable: keyword.optional(),
  default_val: z.object({ value: z.object({ value: exactly({ given: z.unknown() }) }) }).optional(),
  unique: string().optional(),
  reference_definition: reference.optional(),
  comment: z.unknown().optional(),
  suffix: exactly({ keyword: word('after', 'first'), expr: columnName.optional() }).optional(),
};

export type ColumnTree = z.output<z.ZodObject<typeof columnShape>>;

const SYNONYMS: Record<string, string> = { integer: 'int' };

export function fieldFrom({
  column: name,
  definition,
  nullable,
  default_val,
  suffix,
}: ColumnTree): Record<string, unknown> {
  const { dataType: given, length, scale, expr } = definition;
  return {
    name,
    type: given === 'tinyint' && length === 1 ? 'boolean' : (SYNONYMS[given] ?? given),
    size: scale === undefined ? length : `${length},${scale}`,
    values: expr?.value,
    null: nullable !== 'not null',
    default: default_val?.value.value.given,
    after: suffix?.expr,
  };
}

/** The actions for a `UNIQUE` or `REFERENCES` inside a column's definition. */
export function inlineConstraints({ column, unique, reference_definition }: ColumnTree): object[] {
  return [
    ...(unique ? [{ type: 'add_constraint', constraint: { type: 'unique', name: column, values: [column] } }] : []),
    ...(reference_definition ? [{ type: 'add_foreign_key', column, ...reference_definition }] : []),
  ];
}

const named = {
  resource: literal('constraint'),
  keyword: literal('constraint').optional(),
  constraint: string().optional(),
};

/** The actions with their table, in which a foreign key without a name gets the one that MySQL gives. */
export function inTable(table_name: string, actions: readonly { type?: string; constraint_name?: string }[]): object[] {
  return actions.map((action) => ({
    ...action,
    table_name,
    ...(action.type === 'add_foreign_key' && { constraint_name: action.constraint_name ?? `${table_name}_ibfk_1` }),
  }));
}

/** An index or a constraint, as the action that adds it. As in MySQL, its default name is that of its first column. */
export const constraint = z.union([
  exactly({
    ...named,
    constraint_type: word('unique', 'unique key', 'unique index'),
    index: string().optional(),
    definition: columnNames,
  }).transform((tree) => ({
    type: 'add_constraint',
    constraint: { type: 'unique', name: tree.index ?? tree.constraint ?? tree.definition[0], values: tree.definition },
  })),
  exactly({
    ...named,
    constraint_type: word('foreign key'),
    definition: oneColumn,
    reference_definition: reference,
  }).transform((tree) => ({
    type: 'add_foreign_key',
    column: tree.definition,
    constraint_name: tree.constraint,
    ...tree.reference_definition,
  })),
  exactly({
    type: literal('alter').optional(),
    action: literal('add').optional(),
    resource: literal('index'),
    keyword: word('index', 'key'),
    index: string().optional(),
    definition: columnNames,
  }).transform(({ index, definition }) => ({
    type: 'add_constraint',
    constraint: { type: 'index', name: index ?? definition[0], values: definition },
  })),
]);

export const primaryKey = exactly({ ...named, constraint_type: word('primary key'), definition: columnNames });

export { exactly, word };
