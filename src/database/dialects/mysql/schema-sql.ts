import type { AlterOptions, Query, SchemaSql } from '../../dialect.ts';
import type { Column, ForeignKey, Index, Table, Trigger } from '../../schema.ts';
import { columnSql, createTableSql, foreignKeySql, primaryKeySql } from '../../schema-sql.ts';
import { storedName, withFreeNames } from '../../stored-names.ts';
import { editBetween } from '../../table-edit.ts';
import { columnSyntax, restatedSql } from './column-types.ts';
import { quote } from './syntax.ts';

const KEY_TAKEN = `select 1 from information_schema.referential_constraints
  where constraint_schema = database() and constraint_name = ?`;

const indexSql = ({ name, columns, unique }: Index): string =>
  `${unique ? 'unique ' : ''}index ${quote(name)} (${columns.map(quote).join(', ')})`;

/** Each change is one statement, since MySQL commits after every one. */
export class MysqlSchemaSql implements SchemaSql {
  readonly #query: Query;
  readonly #collation: string;

  constructor(query: Query, isMariaDb: boolean) {
    this.#query = query;
    // Text compares as it does on the other databases: letter case, accents and trailing spaces all count.
    this.#collation = isMariaDb ? 'utf8mb4_nopad_bin' : 'utf8mb4_0900_bin';
  }

  async createTable(table: Table): Promise<string[]> {
    const parts = [
      ...table.columns.map((column) => columnSql(column, columnSyntax)),
      ...primaryKeySql(table, quote),
      ...table.indexes.map(indexSql),
      ...(await this.#foreignKeys(table.foreignKeys)),
    ];
    return [
      `${createTableSql(quote(table.name), parts)} engine = InnoDB character set utf8mb4 collate ${this.#collation}`,
    ];
  }

  async dropTable({ name }: Table): Promise<string[]> {
    return [`drop table ${quote(name)}`];
  }

  async renameTable({ name }: Table, to: string): Promise<string[]> {
    return [`rename table ${quote(name)} to ${quote(to)}`];
  }

  async renameColumn({ name }: Table, from: string, to: string): Promise<string[]> {
    return [`alter table ${quote(name)} rename column ${quote(from)} to ${quote(to)}`];
  }

  async alterTable(before: Table, after: Table, options: AlterOptions): Promise<string[]> {
    const { columns, indexes, foreignKeys } = editBetween(before, after);
    const place = options.after ? ` after ${quote(options.after)}` : '';
    const define = (column: Column): string => columnSql(column, columnSyntax) + place;
    const clauses = [
      ...foreignKeys.dropped.map((key) => `drop foreign key ${quote(storedName(key))}`),
      ...indexes.dropped.map(({ name }) => `drop index ${quote(name)}`),
      ...columns.dropped.map(({ name }) => `drop column ${quote(name)}`),
      ...columns.changed.map(([old, column]) => `modify column ${restatedSql(old, column)}${place}`),
      ...columns.added.map((column) => `add column ${define(column)}`),
      ...[...indexes.added.map(indexSql), ...(await this.#foreignKeys(foreignKeys.added))].map((sql) => `add ${sql}`),
    ];
    return [`alter table ${quote(before.name)} ${clauses.join(', ')}`];
  }

  async createTrigger(table: Table, { name, time, event, action }: Trigger): Promise<string[]> {
    return [
      `create trigger ${quote(name)} ${`${time} ${event}`.toLowerCase()} on ${quote(table.name)} for each row ${action}`,
    ];
  }

  async dropTrigger(_: Table, { name }: Trigger): Promise<string[]> {
    return [`drop trigger ${quote(name)}`];
  }

  longLock(before: Table, after: Table): string | undefined {
    const { columns, foreignKeys } = editBetween(before, after);
    const retyped = columns.changed.some(([old, column]) => columnSyntax.type(old) !== columnSyntax.type(column));
    return retyped || foreignKeys.added.length > 0 ? 'copies the table' : undefined;
  }

  session(lockTimeout: number): string[] {
    return [`set lock_wait_timeout = ${Math.ceil(lockTimeout)}, foreign_key_checks = 1`];
  }

  async #foreignKeys(keys: readonly ForeignKey[]): Promise<string[]> {
    return (await withFreeNames(keys, this.#query, KEY_TAKEN)).map((key) => foreignKeySql(key, quote));
  }
}
