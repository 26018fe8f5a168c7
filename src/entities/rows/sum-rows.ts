import { formatDecimal, type Parameter, parseDecimal } from '../../database/index.ts';
import { filterSql } from './filter-sql.ts';
import type { TableView } from './table-view.ts';

/** The sum of a column over the rows that match, as the kind of value that the column holds. */
export async function sumRows(table: TableView, field: string, filter: unknown): Promise<string | number | bigint> {
  const column = table.numberColumn(field);
  const parameters: Parameter[] = [];
  const sql = `select ${table.dialect.sql.sum(column)} as total from ${table.quoted} where ${filterSql(table, filter, parameters)}`;
  const total = String((await table.engine.select(sql, parameters)).rows[0]?.total ?? 0);
  if (column.type === 'bigint') return BigInt(total);
  const digits = column.type === 'decimal' && parseDecimal(total);
  return digits ? formatDecimal(digits, column.scale) : Number(total);
}
