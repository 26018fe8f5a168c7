import {
  type Column,
  DatabaseError,
  encodeValue,
  fitValue,
  KINDS,
  type Parameter,
  type ValueKind,
} from '../database/index.ts';
import { didYouMean, isPlainObject } from '../kernel/index.ts';
import type { TableView } from './table-view.ts';

const OPERATORS = new Map([
  ['gt', '>'],
  ['gte', '>='],
  ['lt', '<'],
  ['lte', '<='],
]);

const ANY_TEXT = { type: 'longtext', size: undefined } as const;
const LOOSEST: Partial<Record<ValueKind, Partial<Column>>> = {
  integer: { type: 'bigint', unsigned: false },
  decimal: { size: undefined },
  text: ANY_TEXT,
  enum: ANY_TEXT,
};

const invalid = (message: string): DatabaseError => new DatabaseError('query_invalid', message);

/** The `where` clause for a filter, or nothing for an empty one. Its values are added to `parameters`. */
export function whereSql(table: TableView, filter: unknown, parameters: Parameter[]): string {
  if (!isPlainObject(filter)) throw invalid('A filter is an object of columns and values.');
  const conditions = Object.entries(filter).flatMap(([name, wanted]) => {
    const column = table.column(name);
    if (wanted === null) return [`${table.quote(name)} is null`];
    if (!isPlainObject(wanted)) return [comparisonSql(table, column, '=', wanted, parameters)];
    if (Object.keys(wanted).length === 0) throw invalid(`The filter on ${table.name}.${name} is empty.`);
    return Object.entries(wanted).map(([word, bound]) => {
      const operator = OPERATORS.get(word);
      if (operator) return comparisonSql(table, column, operator, bound, parameters);
      throw invalid(
        `The filter on ${table.name}.${name} has no operator "${word}".${didYouMean(word, OPERATORS.keys())}`,
      );
    });
  });
  return conditions.length > 0 ? ` where ${conditions.join(' and ')}` : '';
}

function comparisonSql(
  table: TableView,
  column: Column,
  operator: string,
  value: unknown,
  parameters: Parameter[],
): string {
  const place = `${table.name}.${column.name}`;
  if (value === undefined || value === null) {
    throw invalid(`The filter on ${place} is ${value}. Leave the column out, or give null to find empty ones.`);
  }
  if (column.type === 'json') throw invalid(`${place} holds JSON, which a filter can only test for null.`);
  // A bound need not fit the column, and looking for a value that does not is no mistake: it is in no row.
  const loose = table.parameter({ ...column, ...LOOSEST[KINDS[column.type]] }, value);
  const fit = operator === '=' ? fitValue(column, value) : undefined;
  if (fit && 'problem' in fit) return '1 = 0';
  parameters.push(fit ? encodeValue(column, fit.value, table.dialect) : loose);
  return table.dialect.compare(column, operator);
}

/** The `order by` clause, which always ends with the id. */
export function orderSql(table: TableView, order: unknown): string {
  if (!isPlainObject(order)) throw invalid("An order is an object, such as { title: 'asc' }.");
  const terms = Object.entries({ ...order, id: order.id ?? 'asc' }).map(([name, direction]) => {
    if (direction === 'asc' || direction === 'desc') return table.dialect.orderBy(table.column(name), direction);
    throw invalid(`The order of ${table.name}.${name} must be 'asc' or 'desc'.`);
  });
  return ` order by ${terms.join(', ')}`;
}

/** The `limit` clause. Its values are added to `parameters`. */
export function rangeSql(offset: number, limit: number, parameters: Parameter[]): string {
  if (!Number.isSafeInteger(offset) || !Number.isSafeInteger(limit) || offset < 0 || limit < -1) {
    throw invalid('An offset and a limit are whole numbers from 0. A limit of -1 means all rows.');
  }
  if (offset === 0 && limit === -1) return '';
  parameters.push(limit === -1 ? Number.MAX_SAFE_INTEGER : limit, offset);
  return ' limit ? offset ?';
}
