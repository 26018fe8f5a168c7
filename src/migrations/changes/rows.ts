import {
  type Column,
  encodeValue,
  type Parameter,
  type Table,
  translateMysql,
  uniqueKeysOf,
} from '../../database/index.ts';
import { functionIn, valueFor } from '../field.ts';
import { refuse } from '../refusal.ts';
import type { ChangeOf } from './change.ts';
import type { Effect } from './effect.ts';
import { columnOf, type Schema } from './schema.ts';

function parameterFor({ dialect }: Schema, table: Table, column: Column, value: unknown): Parameter {
  const place = `${table.name}.${column.name}`;
  if (value !== null && value !== undefined) return encodeValue(column, valueFor(column, value, place), dialect);
  return column.nullable ? null : refuse(`${place} must not be null`);
}

export async function insertRow(schema: Schema, { table: name, values }: ChangeOf<'insert_row'>): Promise<Effect> {
  const table = await schema.get(name);
  const { quote, mysqlForms } = schema.dialect;
  const parameters: Parameter[] = [];
  const given = Object.entries(values).map(([field, value]) => {
    const [column, expression] = [columnOf(table, field), functionIn(value)];
    if (expression === undefined) parameters.push(parameterFor(schema, table, column, value));
    return expression === undefined ? '?' : translateMysql(expression, mysqlForms);
  });
  const names = Object.keys(values).map((field) => columnOf(table, field).name);
  const lacking = table.columns.find(
    (column) =>
      !(column.nullable || column.default || column.autoIncrement || column.generated || names.includes(column.name)),
  );
  if (lacking) refuse(`${name}.${lacking.name} must be given`);
  const row =
    given.length > 0 ? `(${names.map(quote).join(', ')}) values (${given.join(', ')})` : schema.dialect.defaultValues;
  return { insertsInto: table, statements: async () => [{ sql: `insert into ${quote(name)} ${row}`, parameters }] };
}

/** The condition that finds an inserted row again: by a unique key if the values hold one, else by all that compare. */
export function rowCondition(
  schema: Schema,
  table: Table,
  values: Readonly<Record<string, unknown>>,
): { sql: string; parameters: Parameter[] } {
  const plain = Object.keys(values).filter(
    (name) => functionIn(values[name]) === undefined && columnOf(table, name).type !== 'json',
  );
  const keys = uniqueKeysOf(table);
  const names =
    keys.find((key) => key.length > 0 && key.every((name) => plain.includes(name) && values[name] !== null)) ?? plain;
  if (names.length === 0) refuse('the inserted row has no value to find it by');
  const parameters: Parameter[] = [];
  const conditions = names.map((name) => {
    const column = columnOf(table, name);
    if (values[name] === null) return `${schema.dialect.quote(column.name)} is null`;
    parameters.push(parameterFor(schema, table, column, values[name]));
    return schema.dialect.sql.compare(column, '=');
  });
  return { sql: conditions.join(' and '), parameters };
}

export async function deleteRow(schema: Schema, { table: name, values }: ChangeOf<'delete_row'>): Promise<Effect> {
  const table = await schema.get(name);
  if (table.primaryKey.length === 0) refuse(`"${name}" has no primary key to tell the inserted row from its like`);
  const { sql: condition, parameters } = rowCondition(schema, table, values);
  const [quoted, key] = [schema.dialect.quote(name), table.primaryKey.map(schema.dialect.quote)];
  // Equal rows go one by one. MySQL needs the second select to read the table that it deletes from.
  const newest = `select ${key} from ${quoted} where ${condition} order by ${key.map((part) => `${part} desc`)} limit 1`;
  const sql = `delete from ${quoted} where (${key}) in (select * from (${newest}) newest)`;
  return { before: table, statements: async () => [{ sql, parameters }] };
}
