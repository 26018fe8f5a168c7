import type { Table } from '../../database/index.ts';
import { refuse } from '../refusal.ts';
import type { ChangeOf } from './change.ts';
import { withForeignKey, withIndex } from './constraints.ts';
import { type Effect, NO_EFFECT } from './effect.ts';
import { columnOf, requireFreeName, type Schema } from './schema.ts';

export async function createTable(
  schema: Schema,
  { definition, ifMissing }: ChangeOf<'create_table'>,
): Promise<Effect> {
  const { name, columns, primaryKey, indexes, foreignKeys } = definition;
  if (await schema.find(name)) return ifMissing ? NO_EFFECT : refuse(`the table "${name}" already exists`);
  for (const [place, column] of columns.entries())
    requireFreeName(name, 'a column', column.name, columns.slice(0, place));
  for (const column of primaryKey)
    if (columnOf(definition, column).nullable) refuse(`the key column "${column}" cannot take null`);
  let table = indexes.reduce(withIndex, { ...definition, indexes: [], foreignKeys: [] });
  for (const key of foreignKeys) table = await withForeignKey(schema, table, key, true);
  schema.put(table);
  return { after: table, statements: (sql) => sql.createTable(table) };
}

export async function dropTable(schema: Schema, change: ChangeOf<'drop_table'>): Promise<Effect> {
  if (change.ifExists && !(await schema.find(change.table))) return NO_EFFECT;
  const table = await schema.get(change.table);
  const child = (await schema.referrers(table.name)).find((other) => other !== table);
  if (child && !change.unchecked)
    refuse(`"${child.name}" has a foreign key to "${table.name}". Drop that key or that table first`);
  schema.remove(table.name);
  return { before: table, statements: (sql) => sql.dropTable(table) };
}

/** Points every foreign key that refers to `table` somewhere else. */
export async function redirectKeys(
  schema: Schema,
  table: string,
  redirect: (key: Table['foreignKeys'][number]) => Table['foreignKeys'][number],
): Promise<void> {
  for (const child of await schema.referrers(table)) {
    schema.put({
      ...child,
      foreignKeys: child.foreignKeys.map((key) => (key.foreignTable === table ? redirect(key) : key)),
    });
  }
}

export async function renameTable(schema: Schema, { table: name, to }: ChangeOf<'rename_table'>): Promise<Effect> {
  const before = await schema.get(name);
  if (await schema.find(to)) refuse(`the table "${to}" already exists`);
  await redirectKeys(schema, name, (key) => ({ ...key, foreignTable: to }));
  const after = { ...(await schema.get(name)), name: to };
  const doubt = schema.doubtOn(name);
  schema.remove(name);
  schema.put(after);
  if (doubt) schema.doubt([to], doubt);
  return { before, after, statements: (sql) => sql.renameTable(before, to) };
}
