// The parts of schema statements that the three databases share.
import { createHash } from 'node:crypto';
import type { Column, ForeignKey, Index, Table } from './schema.ts';
import { storedName } from './stored-names.ts';

/** How one database spells the parts of a column. */
export interface ColumnSyntax {
  quote(name: string): string;
  type(column: Column): string;
  /** What follows `default`. */
  defaultOf(column: Column): string | undefined;
  /** The condition that holds the column to its type, where the database's own type would take more. */
  check(column: Column, quotedName: string): string | undefined;
}

const LONGEST_NAME = 63;

/** How the names of our type checks start. Reading a table back, they tell the type that was meant. */
export const CHECK_PREFIX = 'fit_';

/** A name within the 63 bytes that every database takes. A long one ends in a hash of the whole, to stay distinct. */
export function boundedName(name: string): string {
  if (Buffer.byteLength(name) <= LONGEST_NAME) return name;
  const hash = createHash('sha256').update(name).digest('hex').slice(0, 8);
  const letters = [...name];
  while (Buffer.byteLength(letters.join('')) > LONGEST_NAME - hash.length - 1) letters.pop();
  return `${letters.join('')}_${hash}`;
}

export const checkName = (column: string): string => boundedName(CHECK_PREFIX + column);

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

export const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

export function columnSql(column: Column, syntax: ColumnSyntax): string {
  const name = syntax.quote(column.name);
  const [fallback, check] = [syntax.defaultOf(column), syntax.check(column, name)];
  return [
    `${name} ${syntax.type(column)}`,
    ...(column.nullable ? [] : ['not null']),
    ...(fallback === undefined ? [] : [`default ${fallback}`]),
    ...(check === undefined ? [] : [`constraint ${syntax.quote(checkName(column.name))} check (${check})`]),
  ].join(' ');
}

export function foreignKeySql(key: ForeignKey, quote = quoteName): string {
  const target = `${quote(key.foreignTable)} (${quote(key.foreignColumn)})`;
  const actions = `on delete ${key.onDelete} on update ${key.onUpdate}`.toLowerCase();
  return `constraint ${quote(storedName(key))} foreign key (${quote(key.column)}) references ${target} ${actions}`;
}

export function createIndexSql(table: string, index: Index, concurrently = false): string {
  const kind = `${index.unique ? 'unique ' : ''}index${concurrently ? ' concurrently' : ''}`;
  return `create ${kind} ${quoteName(storedName(index))} on ${quoteName(table)} (${index.columns.map(quoteName).join(', ')})`;
}

export function primaryKeySql({ primaryKey }: Table, quote = quoteName): string[] {
  return primaryKey.length > 0 ? [`primary key (${primaryKey.map(quote).join(', ')})`] : [];
}

export function createTableSql(quotedName: string, parts: readonly string[]): string {
  return `create table ${quotedName} (\n  ${parts.join(',\n  ')}\n)`;
}
