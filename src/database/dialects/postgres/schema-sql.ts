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

export class PostgresSchemaSql implements SchemaSql {
  createTable(table: Table): string[] {
    const name = quoteName(table.name);
    return [
      createTableSql(name, [
        ...table.columns.map((column) => columnSql(column, columnSyntax)),
        ...primaryKeySql(table),
      ]),
      ...table.indexes.map((index) => createIndexSql(table.name, index)),
      // After the indexes, since a key may refer to a unique column of its own table.
      ...table.foreignKeys.map((key) => `alter table ${name} add ${foreignKeySql(key)}`),
    ];
  }
}
