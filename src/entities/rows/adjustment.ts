import { addDecimals, type Column, InvalidValueError, KINDS, type Parameter } from '../../database/index.ts';
import type { TableView } from './table-view.ts';

/** A change to a number that the database itself works out. */
export interface Adjustment {
  readonly field: string;
  readonly amount: unknown;
  readonly decreases: boolean;
  readonly minimum?: unknown;
}

function negative(value: Parameter): Parameter {
  if (typeof value !== 'string') return -(value as number);
  return value.startsWith('-') ? value.slice(1) : `-${value}`;
}

function adjustableColumn(table: TableView, field: string): Column {
  const column = table.numberColumn(field);
  if (field === 'id' || column.generated) throw new InvalidValueError(table.name, field, 'cannot be changed');
  return { ...column, nullable: false };
}

/** The new value of the column, as SQL. Null counts as 0. */
export function adjustmentSql(table: TableView, adjustment: Adjustment, parameters: Parameter[]): string {
  const { field, amount, decreases, minimum } = adjustment;
  const { sql } = table.dialect;
  const column = adjustableColumn(table, field);
  const wide: Partial<Column> =
    KINDS[column.type] === 'integer' ? { type: 'bigint', unsigned: false } : { size: column.size && 65 };
  const size = table.parameter({ ...column, ...wide }, amount);
  const step = decreases ? negative(size) : size;
  const now = table.column(field).nullable ? `coalesce(${table.quote(field)}, 0)` : table.quote(field);
  const sum = sql.add(column, now);
  if (minimum === undefined || minimum === null || minimum === false) {
    parameters.push(step);
    return sum;
  }
  const lowest = table.parameter(column, minimum);
  // The sum itself may be out of the column's range, so it is worked out only when it is known to be kept.
  const isDouble = column.type === 'double';
  const enough =
    typeof size === 'string'
      ? addDecimals(size, lowest as string)
      : isDouble || (size as bigint) + BigInt(lowest as number);
  parameters.push(...(isDouble ? [step, lowest] : [enough]), step, lowest, lowest);
  const hasRoom = sql.compare(column, '>=', isDouble ? sum : now);
  return `case when ${hasRoom} then ${sum} when ${sql.compare(column, '>', now)} then ${sql.number(column)} else ${now} end`;
}
