import type { SchemaSql } from '../../dialect.ts';
import type { Table } from '../../schema.ts';
import {
  columnSql,
  createIndexSql,
  createTableSql,
  foreignKeySql,
  primaryKeySql,
  quoteName,
} from '../../schema-sql.ts';
import { columnSyntax } from './column-types.ts';

export class SqliteSchemaSql implements SchemaSql {
  createTable(table: Table): string[] {
    const parts = [
      ...table.columns.map((column) => columnSql(column, columnSyntax)),
      ...(table.columns.some((column) => column.autoIncrement) ? [] : primaryKeySql(table)),
      ...table.foreignKeys.map((key) => foreignKeySql(key)),
    ];
    return [
      createTableSql(quoteName(table.name), parts),
      ...table.indexes.map((index) => createIndexSql(table.name, index)),
    ];
  }
}
