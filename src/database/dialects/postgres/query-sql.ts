import type { Parameter } from '../../driver.ts';
import { likeSql, type QuerySql } from '../../query-sql.ts';
import { type Column, KINDS } from '../../schema.ts';
import { quoteName } from '../../schema-sql.ts';

function arrayItem(value: Parameter): string {
  if (typeof value === 'string') return `"${/["\\]/.test(value) ? value.replace(/["\\]/g, '\\$&') : value}"`;
  if (value instanceof Uint8Array) return `"\\\\x${Buffer.from(value).toString('hex')}"`;
  return value instanceof Date ? value.toISOString() : String(value);
}

const arrayOf = (values: readonly Parameter[]): string => `{${values.map(arrayItem).join(',')}}`;

// Left alone, the parameter would take the column's type, and a bound could not lie outside its range.
const parameterFor = ({ type }: Column): string => (KINDS[type] === 'integer' ? '?::bigint' : '?');

export const querySql: QuerySql = {
  orderBy({ name, nullable }, direction) {
    // Only where needed: an ordinary index cannot serve this order of nulls.
    const nulls = nullable ? ` nulls ${direction === 'asc' ? 'first' : 'last'}` : '';
    return `${quoteName(name)} ${direction}${nulls}`;
  },

  compare: (column, operator, operand = quoteName(column.name)) => `${operand} ${operator} ${parameterFor(column)}`,

  among({ name }, values, parameters) {
    parameters.push(arrayOf(values));
    return `${quoteName(name)} = any(?)`;
  },

  // In a subquery the list is hidden from the planner, which would weigh every item.
  amongKeys({ name }, values, parameters) {
    parameters.push(arrayOf(values));
    return `${quoteName(name)} = any((select ?::text[])::text[])`;
  },

  // As text, a char loses its padding, and an enum type has `like`.
  matches: ({ name, type }, pattern, parameters) =>
    likeSql(`${quoteName(name)}${type === 'char' || type === 'enum' ? '::text' : ''}`, pattern, parameters),

  hasMember: ({ name }) => `? = any(${quoteName(name)})`,
  add: (column, operand) => `${operand} + ${parameterFor(column)}`,
  sum: ({ name }) => `sum(${quoteName(name)})::text`,
  number: parameterFor,
  exact: ({ name, type }) => (type === 'double' ? quoteName(name) : `${quoteName(name)}::text`),
  locks: { update: ' for update', share: ' for share', 'skip-locked': ' for update skip locked' },
  clock: 'floor(extract(epoch from statement_timestamp()) * 1000)::bigint',
  // A planner that sees the limit, and has old statistics, may choose to sort the whole table.
  amongFirst: (from) => `ctid = any(array(select ctid ${from} limit (select ?::int) for update skip locked))`,
  hasDefaultKeyword: true,
  skipDuplicate: () => ' on conflict do nothing',
  wasSkipped: ({ affectedRows }) => affectedRows === 0,
};
