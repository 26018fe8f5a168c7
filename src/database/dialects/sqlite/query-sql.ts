import type { Parameter } from '../../driver.ts';
import type { QuerySql } from '../../query-sql.ts';
import { type Column, KINDS } from '../../schema.ts';
import { quoteName } from '../../schema-sql.ts';
import { formatInstant } from '../../values/time.ts';
import { isDecimalText } from './column-types.ts';

/** The column in a form that sorts as its value does. */
function sortable(column: Column): string {
  const name = quoteName(column.name);
  if (column.mixedForms) return `instant_text(${name})`;
  return isDecimalText(column) ? `decimal_order(${name})` : name;
}

function jsonItem(value: Parameter, column: Column): string {
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString('hex')}"`;
  if (value instanceof Date) return `"${formatInstant(value)}"`;
  return typeof value === 'string' || column.type === 'double' ? JSON.stringify(String(value)) : String(value);
}

/** What makes a value of the column from an item of the list. */
function itemSql(column: Column): string {
  if (isDecimalText(column)) return 'decimal_order(value)';
  if (column.type === 'double') return 'exact_double(value)';
  return KINDS[column.type] === 'bytes' ? 'unhex(value)' : 'value';
}

export const querySql: QuerySql = {
  orderBy: (column, direction) => `${sortable(column)} ${direction}`,

  compare: (column, operator, operand) =>
    isDecimalText(column)
      ? `decimal_compare(${operand ?? quoteName(column.name)}, ?) ${operator} 0`
      : // An expression has no affinity, and would not read a decimal's text as a number.
        `${operand ?? sortable(column)} ${operator} ${operand && column.type === 'decimal' ? 'cast(? as numeric)' : '?'}`,

  among(column, values, parameters) {
    const isHex = KINDS[column.type] !== 'bytes' && values.some((value) => value instanceof Uint8Array);
    parameters.push(`[${values.map((value) => jsonItem(value, column)).join(',')}]`);
    return `${sortable(column)} in (select ${isHex ? 'unhex(value)' : itemSql(column)} from json_each(?))`;
  },

  // Not `like`, which ignores the case of ASCII letters and of no others.
  matches({ name }, { text, before, after, ignoreCase }, parameters) {
    parameters.push(`${before ? '*' : ''}${text.replace(/[*?[]/g, '[$&]')}${after ? '*' : ''}`);
    return ignoreCase ? `lower_case(${quoteName(name)}) glob lower_case(?)` : `${quoteName(name)} glob ?`;
  },

  hasMember: ({ name }) => `instr(',' || ${quoteName(name)} || ',', ',' || ? || ',') > 0`,
  add({ type, scale }, operand) {
    if (type === 'decimal') return `decimal_add(${operand}, ?, ${scale ?? 'null'})`;
    return type === 'double' ? `finite(${operand} + ?)` : `${operand} + ?`;
  },
  // SQLite's own sum rounds decimals, and fails past 64 bits.
  sum: ({ name, type }) => `${type === 'double' ? 'sum' : 'decimal_sum'}(${quoteName(name)})`,
  number: () => '?',
  // An expression has no declared type, and so is not decoded.
  exact: (column) => `+${sortable(column)}`,
  // A transaction has the whole file to itself.
  locks: { update: '', share: '', 'skip-locked': '' },
  clock: "cast(round(unixepoch('subsec') * 1000) as integer)",
  amongFirst: (from) => `rowid in (select rowid ${from} limit ?)`,
  hasDefaultKeyword: false,
  skipDuplicate: () => ' on conflict do nothing',
  wasSkipped: ({ affectedRows }) => affectedRows === 0,
};
