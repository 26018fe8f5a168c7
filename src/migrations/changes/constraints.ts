import { type ForeignKey, type Index, type Table, uniqueKeysOf } from '../../database/index.ts';
import { didYouMean } from '../../kernel/index.ts';
import { refuse } from '../refusal.ts';
import type { ChangeOf } from './change.ts';
import { alter, type Effect, NO_EFFECT } from './effect.ts';
import { columnOf, requireFreeName, type Schema } from './schema.ts';

const isUnique = (table: Table, column: string): boolean => uniqueKeysOf(table).some((key) => `${key}` === column);

const leadsAnIndex = ({ primaryKey, indexes }: Table, column: string): boolean =>
  primaryKey[0] === column || indexes.some(({ columns }) => columns[0] === column);

/** MySQL numbers the names that it makes up, `mail_2` after `mail` and `t_ibfk_2` after `t_ibfk_1`, and so do we. */
function numbered(name: string, taken: readonly { name: string }[]): string {
  let free = name;
  for (let count = 2; taken.some((item) => item.name === free); count++)
    free = `${name.replace(/(_ibfk)_1$/, '$1')}_${count}`;
  return free;
}

export function withIndex(table: Table, given: Index): Table {
  const columns = given.columns.map((name) => columnOf(table, name).name);
  const index = {
    ...given,
    columns,
    name: given.name === given.columns[0] ? numbered(given.name, table.indexes) : given.name,
  };
  requireFreeName(table.name, 'a constraint', index.name, table.indexes);
  if (new Set(columns).size < columns.length) refuse(`the constraint "${index.name}" names a column twice`);
  return { ...table, indexes: [...table.indexes, index] };
}

/** The table with a foreign key, and with the index of the same name that serves it, unless `reuse` finds another. */
export async function withForeignKey(schema: Schema, table: Table, given: ForeignKey, reuse: boolean): Promise<Table> {
  const column = columnOf(table, given.column);
  const isUnnamed = given.name.endsWith('_ibfk_1');
  const key = { ...given, column: column.name, name: isUnnamed ? numbered(given.name, table.foreignKeys) : given.name };
  requireFreeName(table.name, 'a foreign key', key.name, table.foreignKeys);
  if (table.foreignKeys.some((other) => other.column === key.column))
    refuse(`"${key.column}" already has a foreign key`);
  if (!column.nullable && [key.onDelete, key.onUpdate].includes('SET NULL')) {
    refuse(`SET NULL needs "${key.column}" to take null. Change the column first`);
  }
  const find = (name: string): Promise<Table | undefined> => (schema.isPartial ? schema.find(name) : schema.get(name));
  const parent = key.foreignTable === table.name ? table : await find(key.foreignTable);
  if (parent) {
    const target = columnOf(parent, key.foreignColumn);
    const place = `${parent.name}.${target.name}`;
    if (target.unsigned && !column.unsigned)
      refuse(`${place} is unsigned and "${column.name}" is not. Add the column and its key with a raw_query`);
    if (!isUnique(parent, target.name)) refuse(`a foreign key needs ${place} to be unique`);
    if (target.type !== column.type && !target.wide)
      refuse(`"${column.name}" is ${column.type}, but ${place} is ${target.type}`);
  }
  const keyed = { ...table, foreignKeys: [...table.foreignKeys, key] };
  return reuse && leadsAnIndex(table, key.column)
    ? keyed
    : withIndex(keyed, { name: isUnnamed ? key.column : key.name, columns: [key.column], unique: false });
}

/** Refuses when another table's foreign key refers to this column. */
export async function requireUnreferenced(schema: Schema, table: Table, column: string): Promise<void> {
  if (!isUnique(table, column)) return;
  for (const { name, foreignKeys } of await schema.referrers(table.name)) {
    const key = foreignKeys.find(
      ({ foreignTable, foreignColumn }) => foreignTable === table.name && foreignColumn === column,
    );
    if (key)
      refuse(`${name}.${key.column} refers to ${table.name}.${column}. Drop the foreign key "${key.name}" first`);
  }
}

/** The index of this name, or else the one unique constraint that starts with a column of this name. */
function findIndex({ indexes }: Table, name: string): Index | undefined {
  const [first, second] = indexes.filter(({ unique, columns }) => unique && columns[0] === name);
  return indexes.find((index) => index.name === name) ?? (second ? undefined : first);
}

function findForeignKey(
  { foreignKeys }: Table,
  { name, column }: ChangeOf<'drop_foreign_key'>,
): ForeignKey | undefined {
  return foreignKeys.find((key) => (name === undefined ? key.column === column : key.name === name));
}

function refuseUnknown(table: Table, what: string, name: string, known: readonly { name: string }[]): never {
  const names = known.map((item) => item.name);
  return refuse(
    `"${table.name}" has no ${what} "${name}".${didYouMean(name, names) || ` It has: ${names.join(', ') || 'none'}.`}`,
  );
}

export async function addIndex(schema: Schema, change: ChangeOf<'add_index'>): Promise<Effect> {
  const table = await schema.get(change.table);
  return alter(schema, table, withIndex(table, change.index), { concurrently: change.concurrently });
}

export async function dropIndex(schema: Schema, change: ChangeOf<'drop_index'>): Promise<Effect> {
  const table = await schema.get(change.table);
  const index = findIndex(table, change.name) ?? refuseUnknown(table, 'constraint', change.name, table.indexes);
  const after = { ...table, indexes: table.indexes.filter((other) => other !== index) };
  const [first = ''] = index.columns;
  const key = table.foreignKeys.find(({ column }) => column === first && !leadsAnIndex(after, column));
  if (key && !change.replaced)
    refuse(`the foreign key "${key.name}" needs the index "${index.name}". Drop the foreign key first`);
  if (!isUnique(after, first)) await requireUnreferenced(schema, table, first);
  return alter(schema, table, after);
}

export async function addForeignKey(schema: Schema, change: ChangeOf<'add_foreign_key'>): Promise<Effect> {
  const table = await schema.get(change.table);
  return alter(schema, table, await withForeignKey(schema, table, change.key, true));
}

export async function dropForeignKey(schema: Schema, change: ChangeOf<'drop_foreign_key'>): Promise<Effect> {
  const table = await schema.get(change.table);
  const key = findForeignKey(table, change);
  if (key) return alter(schema, table, { foreignKeys: table.foreignKeys.filter((other) => other !== key) });
  return change.name === undefined ? NO_EFFECT : refuseUnknown(table, 'foreign key', change.name, table.foreignKeys);
}
