import { createHash } from 'node:crypto';
import { DatabaseError, KINDS, type Parameter, parseInstant, type Row } from '../../database/index.ts';
import { fromTypedJson, toTypedJson } from '../../kernel/index.ts';
import { ColumnSql, NEVER } from './column-sql.ts';
import type { Term } from './order-sql.ts';
import type { TableView } from './table-view.ts';

const LONGEST_CURSOR = 8192;
const CLOCK = /^-?\d{2,3}:[0-5]\d:[0-5]\d(?:\.\d{1,6})?$/;

/** Where a page starts: next to the row with these values, on the one side or the other. Without values, at an end of the list. */
interface Position {
  readonly backwards: boolean;
  readonly values: readonly Parameter[];
}

/** Reading these may lose digits, and a cursor made from what was read would then skip or repeat rows. */
const needsExactForm = ({ column }: Term): boolean => /^(?:datetime|time|double|other)$/.test(KINDS[column.type]);
const aliasFor = (index: number): string => `keelson_position_${index}`;

/** Writes and reads the cursors of one table in one order. */
export class Cursors {
  readonly #table: TableView;
  readonly #terms: readonly Term[];
  readonly #list: string;

  constructor(table: TableView, terms: readonly Term[]) {
    const order = terms.map(({ column, direction }) => [column.name, direction]);
    this.#table = table;
    this.#terms = terms;
    this.#list = createHash('sha256')
      .update(JSON.stringify([table.name, order]))
      .digest('base64url')
      .slice(0, 6);
  }

  /** What to select, besides the fields, for `takeValues`. */
  get selection(): string {
    const { dialect } = this.#table;
    const valueSql = (term: Term): string =>
      needsExactForm(term) ? dialect.sql.exact(term.column) : dialect.quote(term.column.name);
    return this.#terms.map((term, index) => `${valueSql(term)} as ${aliasFor(index)}`).join(', ');
  }

  /** Removes the row's values for the order, and returns them. */
  takeValues(row: Row): Parameter[] {
    return this.#terms.map((_, index) => {
      const value = row[aliasFor(index)] as Parameter;
      delete row[aliasFor(index)];
      return value;
    });
  }

  write({ backwards, values }: Position): string {
    const cursor = Buffer.from(toTypedJson([this.#list, Number(backwards), ...values])).toString('base64url');
    if (cursor.length <= LONGEST_CURSOR) return cursor;
    const message = `A cursor has at most ${LONGEST_CURSOR} characters, and must hold a row's values for the order. Order ${this.#table.name} by shorter columns.`;
    throw new DatabaseError('query_invalid', message);
  }

  read(cursor: unknown): Position {
    try {
      if (typeof cursor !== 'string' || cursor.length > LONGEST_CURSOR) throw new Error('It is no text, or too long.');
      const [list, backwards, ...values] = fromTypedJson(Buffer.from(cursor, 'base64url').toString()) as unknown[];
      if (list !== this.#list || ![0, this.#terms.length].includes(values.length))
        throw new Error('It is for another table or order.');
      return {
        backwards: backwards === 1,
        values: values.map((value, index) => this.#checked(this.#terms[index] as Term, value)),
      };
    } catch (cause) {
      throw new DatabaseError('cursor_invalid', `The cursor is not one of ${this.#table.name} in this order.`, {
        cause,
      });
    }
  }

  #checked(term: Term, value: unknown): Parameter {
    const { column } = term;
    if (value === null) return null;
    if (column.type !== 'datetime' && column.type !== 'time')
      return new ColumnSql(this.#table, column, []).loose(value);
    const isTime = (text: string): unknown =>
      column.type === 'time' ? CLOCK.test(text) : parseInstant(text) || /^(?:-?infinity|0000-00-00[ 0:.]*)$/.test(text);
    if (typeof value === 'string' && isTime(value)) return value;
    throw new Error('A value is no time.');
  }
}

/** The condition that a row comes after the one with these values. Null is the lowest value. */
export function afterSql(
  table: TableView,
  terms: readonly Term[],
  values: readonly Parameter[],
  parameters: Parameter[],
): string {
  const [term, ...later] = terms;
  const [value = null, ...laterValues] = values;
  if (!term) return NEVER;
  const { column, direction } = term;
  const isNull = `${table.quote(column.name)} is null`;
  const rest = (): string => afterSql(table, later, laterValues, parameters);
  if (value === null) return direction === 'asc' ? `(not (${isNull}) or ${rest()})` : `(${isNull} and ${rest()})`;
  const compare = (operator: string): string => {
    parameters.push(value);
    return table.dialect.sql.compare(column, operator);
  };
  const beyond = direction === 'asc' ? '>' : '<';
  // The first comparison alone lets an index start at the right place.
  const sql = later.length > 0 ? `${compare(`${beyond}=`)} and (${compare(beyond)} or ${rest()})` : compare(beyond);
  return direction === 'desc' && column.nullable ? `(${sql} or ${isNull})` : `(${sql})`;
}
