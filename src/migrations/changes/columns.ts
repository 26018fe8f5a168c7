import type { Column, Index } from '../../database/index.ts';
import { refuse } from '../refusal.ts';
import type { ChangeOf } from './change.ts';
import { requireUnreferenced, withForeignKey } from './constraints.ts';
import { alter, type Effect } from './effect.ts';
import { columnOf, requireFreeName, type Schema } from './schema.ts';
import { redirectKeys } from './tables.ts';

/** A column that remembers how it was first defined, for a rollback that has to take it back there. */
export type ChangedColumn = Column & { readonly first?: Column };

const SERIAL_RULE = 'only create_table can make a serial column';

export async function addColumn(
  schema: Schema,
  { table: name, column, after, key }: ChangeOf<'add_column'>,
): Promise<Effect> {
  const table = await schema.get(name);
  requireFreeName(name, 'a column', column.name, table.columns);
  if (column.autoIncrement) refuse(SERIAL_RULE);
  if (after) columnOf(table, after);
  const widened = { ...table, columns: [...table.columns, column] };
  return alter(schema, table, key ? await withForeignKey(schema, widened, key, false) : widened, { after });
}

/** An ordinary index goes on with its other columns. A unique one would come to mean something else, so it is dropped. */
function withoutColumn(index: Index, name: string): Index[] {
  if (!index.columns.includes(name)) return [index];
  const columns = index.columns.filter((column) => column !== name);
  return index.unique || columns.length === 0 ? [] : [{ ...index, columns }];
}

export async function dropColumn(schema: Schema, change: ChangeOf<'drop_column'>): Promise<Effect> {
  const table = await schema.get(change.table);
  const { name } = columnOf(table, change.name);
  if (table.primaryKey.includes(name)) refuse(`"${name}" is in the primary key of "${table.name}"`);
  await requireUnreferenced(schema, table, name);
  const indexes = table.indexes.flatMap((index) => withoutColumn(index, name));
  const foreignKeys = table.foreignKeys.filter(({ column }) => column !== name);
  const isServed = (column: string, by: readonly Index[]): boolean => by.some(({ columns }) => columns[0] === column);
  const stranded = foreignKeys.find(({ column }) => isServed(column, table.indexes) && !isServed(column, indexes));
  if (stranded)
    refuse(`the foreign key "${stranded.name}" needs an index that would go with "${name}". Add another first`);
  return alter(schema, table, {
    columns: table.columns.filter((column) => column.name !== name),
    indexes,
    foreignKeys,
  });
}

export async function renameColumn(
  schema: Schema,
  { table: name, name: given, to }: ChangeOf<'rename_column'>,
): Promise<Effect> {
  const before = await schema.get(name);
  const column = columnOf(before, given);
  const from = column.name;
  requireFreeName(
    name,
    'a column',
    to,
    from === to ? before.columns : before.columns.filter((other) => other !== column),
  );
  const rename = (other: string): string => (other === from ? to : other);
  await redirectKeys(schema, name, (key) => ({ ...key, foreignColumn: rename(key.foreignColumn) }));
  const table = await schema.get(name);
  const after = {
    ...table,
    columns: table.columns.map((other) => ({ ...other, name: rename(other.name) })),
    primaryKey: table.primaryKey.map(rename),
    indexes: table.indexes.map((index) => ({ ...index, columns: index.columns.map(rename) })),
    foreignKeys: table.foreignKeys.map((key) => ({ ...key, column: rename(key.column) })),
  };
  schema.put(after);
  return { before, after, statements: (sql) => sql.renameColumn(before, from, to) };
}

export async function modifyColumn(
  schema: Schema,
  { table: name, column, after }: ChangeOf<'modify_column'>,
): Promise<Effect> {
  const table = await schema.get(name);
  const old: ChangedColumn = columnOf(table, column.name);
  if (column.autoIncrement) refuse(SERIAL_RULE);
  if (old.autoIncrement || old.generated)
    refuse(`the database fills "${old.name}" itself, and this action would end that`);
  if (column.nullable && table.primaryKey.includes(old.name)) refuse(`the key column "${old.name}" cannot take null`);
  if (after) columnOf(table, after);
  const key = table.foreignKeys.find((other) => other.column === old.name);
  const breaksKey =
    old.type !== column.type || (!column.nullable && [key?.onDelete, key?.onUpdate].includes('SET NULL'));
  if (key && breaksKey) refuse(`the foreign key "${key.name}" would not fit the changed "${old.name}". Drop it first`);
  if (old.type !== column.type) await requireUnreferenced(schema, table, old.name);
  const changed: ChangedColumn = { ...column, name: old.name, first: old.first ?? old };
  return alter(schema, table, { columns: table.columns.map((other) => (other === old ? changed : other)) }, { after });
}
