import type { SchemaSql } from '../../dialect.ts';
import type { Index, Table } from '../../schema.ts';
import { columnSql, createTableSql, foreignKeySql, primaryKeySql } from '../../schema-sql.ts';
import { columnSyntax } from './column-types.ts';
import { quote } from './syntax.ts';

const indexSql = ({ name, columns, unique }: Index): string =>
  `${unique ? 'unique ' : ''}index ${quote(name)} (${columns.map(quote).join(', ')})`;

/** Each change is one statement, since MySQL commits after every one. */
export class MysqlSchemaSql implements SchemaSql {
  readonly #collation: string;

  constructor(isMariaDb: boolean) {
    // Text compares as it does on the other databases: letter case, accents and trailing spaces all count.
    this.#collation = isMariaDb ? 'utf8mb4_nopad_bin' : 'utf8mb4_0900_bin';
  }

  createTable(table: Table): string[] {
    const parts = [
      ...table.columns.map((column) => columnSql(column, columnSyntax)),
      ...primaryKeySql(table, quote),
      ...table.indexes.map(indexSql),
      ...table.foreignKeys.map((key) => foreignKeySql(key, quote)),
    ];
    return [
      `${createTableSql(quote(table.name), parts)} engine = InnoDB character set utf8mb4 collate ${this.#collation}`,
    ];
  }
}
