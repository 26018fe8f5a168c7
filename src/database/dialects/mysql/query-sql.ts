import type { Parameter } from '../../driver.ts';
import { likeSql, type QuerySql } from '../../query-sql.ts';
import { type Column, KINDS } from '../../schema.ts';
import { formatInstant } from '../../values/time.ts';
import { quote } from './syntax.ts';

/** A longer list is written out, since MySQL has no parameter that is one. */
const LONGEST_BOUND_LIST = 512;
const MOST_BOUND_VALUES = 30_000;
/** Reported as the insert's id when it met a duplicate. The count of rows cannot tell: it includes those found. */
const SKIPPED = Number.MAX_SAFE_INTEGER;

/** A decimal travels as text, which MySQL would take as a double. */
const exactParameter = ({ type }: Column): string => (type === 'decimal' ? 'cast(? as decimal(65, 30))' : '?');
const number = ({ type, scale }: Column): string => (type === 'decimal' ? `cast(? as decimal(65, ${scale}))` : '?');

/** Only digits of the value reach the SQL: text is written in hexadecimal. */
function literal(value: Parameter, { type }: Column): string {
  if (value instanceof Uint8Array) return `x'${Buffer.from(value).toString('hex')}'`;
  if (value instanceof Date) return `'${formatInstant(value)}'`;
  if (typeof value === 'number' && type === 'double') return value.toExponential();
  if (typeof value !== 'string' || (type === 'decimal' && /^-?[\d.]+$/.test(value))) return String(value);
  return `_utf8mb4 x'${Buffer.from(value).toString('hex')}'`;
}

export const querySql: QuerySql = {
  // Left alone, MySQL sorts an enum by the position of its members, and the others sort it as text.
  orderBy: ({ name, type }, direction) => `${type === 'enum' ? `concat(${quote(name)})` : quote(name)} ${direction}`,

  compare: (column, operator, operand = quote(column.name)) => `${operand} ${operator} ${exactParameter(column)}`,

  among(column, values, parameters) {
    // MySQL 8 and 9 find no time of day in a list of parameters.
    if (column.type === 'time' || values.length > LONGEST_BOUND_LIST || parameters.length > MOST_BOUND_VALUES) {
      return `${quote(column.name)} in (${values.map((value) => literal(value, column)).join(',')})`;
    }
    // Repeating the last value up to a power of two leaves ten statements to prepare, not hundreds.
    const length = 2 ** Math.ceil(Math.log2(values.length));
    for (let index = 0; index < length; index++) parameters.push(values[index] ?? (values.at(-1) as Parameter));
    return `${quote(column.name)} in (${Array(length).fill(exactParameter(column)).join(', ')})`;
  },

  matches: ({ name }, pattern, parameters) => likeSql(quote(name), pattern, parameters),
  hasMember: ({ name }) => `find_in_set(?, ${quote(name)}) > 0`,
  add: (column, operand) =>
    // An unsigned sum below zero is an error, even inside a comparison.
    `${column.unsigned && KINDS[column.type] === 'integer' ? `cast(${operand} as decimal(65))` : operand} + ${number(column)}`,
  sum: ({ name }) => `cast(sum(${quote(name)}) as char)`,
  number,
  exact: ({ name, type }) => (type === 'double' ? `${quote(name)} + 0e0` : `cast(${quote(name)} as char)`),
  locks: { update: ' for update', share: ' lock in share mode', 'skip-locked': ' for update skip locked' },
  clock: "(timestampdiff(microsecond, '1970-01-01', utc_timestamp(3)) div 1000)",
  hasDefaultKeyword: true,
  // Not `insert ignore`, which also lets bad values pass, and whose shared lock ends in deadlocks.
  skipDuplicate: (column) =>
    ` on duplicate key update ${column} = if(last_insert_id(${SKIPPED}), ${column}, ${column})`,
  wasSkipped: ({ affectedRows, insertId }) => affectedRows !== 1 || Number(insertId) === SKIPPED,
  idStep: 'select @@auto_increment_increment as step',
};
