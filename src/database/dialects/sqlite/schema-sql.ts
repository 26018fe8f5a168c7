import type { Query, SchemaSql, SchemaStatement } from '../../dialect.ts';
import type { Column, ForeignKey, Index, Table, Trigger } from '../../schema.ts';
import {
  columnSql,
  createIndexSql,
  createTableSql,
  foreignKeySql,
  primaryKeySql,
  quoteName,
} from '../../schema-sql.ts';
import { storedName, withFreeNames } from '../../stored-names.ts';
import { editBetween, type TableEdit } from '../../table-edit.ts';
import { columnSyntax } from './column-types.ts';
import { countsUp, isImplied, rebuildSql, replaceSql } from './rebuild.ts';
import { withStandInKeys } from './stand-in-keys.ts';
import { objectsOf, type SchemaObject } from './table-definition.ts';
import { createTriggerSql } from './triggers.ts';

// The pragma looks in the schema that SQLite holds in memory, where sqlite_master would be read from end to end.
const NAME_TAKEN = 'select 1 from pragma_index_info(?)';

const canBeAppended = ({ nullable, default: fallback }: Column): boolean => (fallback ? 'value' in fallback : nullable);

function needsRebuild(table: Table, { columns, indexes, foreignKeys }: TableEdit): boolean {
  return (
    columns.changed.length + foreignKeys.added.length + foreignKeys.dropped.length > 0 ||
    !columns.added.every(canBeAppended) ||
    indexes.dropped.some(isImplied) ||
    // SQLite does not drop a column that a trigger names, though the migration may be about to replace that trigger.
    (columns.dropped.length > 0 && table.triggers.length > 0)
  );
}

function orphanCheck(table: string, key: ForeignKey): SchemaStatement {
  const parent = `select 1 from ${quoteName(key.foreignTable)} p where p.${quoteName(key.foreignColumn)} = c.${quoteName(key.column)}`;
  return {
    sql: `select 1 from ${quoteName(table)} c where c.${quoteName(key.column)} is not null and not exists (${parent}) limit 1`,
    refusal: `A row would refer to one that does not exist (${key.name}).`,
  };
}

export class SqliteSchemaSql implements SchemaSql {
  readonly #query: Query;
  #keysAreOff = false;

  constructor(query: Query) {
    this.#query = query;
  }

  async createTable(table: Table): Promise<SchemaStatement[]> {
    const parts = [
      ...table.columns.map((column) => columnSql(column, columnSyntax)),
      ...(table.columns.some((column) => column.autoIncrement) ? [] : primaryKeySql(table)),
      ...table.foreignKeys.map((key) => foreignKeySql(key)),
    ];
    return [
      createTableSql(quoteName(table.name), parts),
      ...(await this.#createIndexes(table.name, table.indexes, [])),
    ];
  }

  async dropTable({ name }: Table): Promise<SchemaStatement[]> {
    return [`drop table ${quoteName(name)}`];
  }

  async renameTable({ name }: Table, to: string): Promise<SchemaStatement[]> {
    // SQLite takes two names that differ only in letter case for the same one.
    const stops = name.toLowerCase() === to.toLowerCase() ? [name, 'sys_renaming', to] : [name, to];
    return stops
      .slice(1)
      .map((stop, index) => `alter table ${quoteName(stops[index] as string)} rename to ${quoteName(stop)}`);
  }

  async renameColumn({ name }: Table, from: string, to: string): Promise<SchemaStatement[]> {
    return [`alter table ${quoteName(name)} rename column ${quoteName(from)} to ${quoteName(to)}`];
  }

  async alterTable(before: Table, after: Table): Promise<SchemaStatement[]> {
    const edit = editBetween(before, after);
    const { columns, indexes, foreignKeys } = edit;
    const alter = `alter table ${quoteName(before.name)}`;
    const rebuilds = needsRebuild(before, edit);
    const objects = rebuilds || columns.added.length > 0 ? await objectsOf(this.#query, before.name) : [];
    const rewrite = (await this.#neverHeldRows(before, objects)) ? replaceSql : rebuilds ? rebuildSql : undefined;
    const change = rewrite
      ? rewrite(before, edit, objects)
      : [
          ...indexes.dropped.map((index) => `drop index ${quoteName(storedName(index))}`),
          ...columns.dropped.map(({ name }) => `${alter} drop column ${quoteName(name)}`),
          ...columns.added.map((column) => `${alter} add column ${columnSql(column, columnSyntax)}`),
        ];
    return [
      ...change,
      ...(await this.#createIndexes(before.name, indexes.added, indexes.dropped)),
      ...foreignKeys.added.map((key) => orphanCheck(before.name, key)),
    ];
  }

  async createTrigger(table: Table, trigger: Trigger): Promise<SchemaStatement[]> {
    return createTriggerSql(table, trigger);
  }

  async dropTrigger(_: Table, { name }: Trigger): Promise<SchemaStatement[]> {
    return [`drop trigger ${quoteName(name)}`];
  }

  longLock(before: Table, after: Table): string | undefined {
    const edit = editBetween(before, after);
    if (needsRebuild(before, edit) || edit.columns.dropped.length > 0) return 'copies the table';
    return edit.indexes.added.length > 0 ? 'builds an index' : undefined;
  }

  session(): string[] {
    // A power cut can then undo the last few migrations, each whole and with its record, but can corrupt nothing.
    return ['pragma synchronous = normal'];
  }

  async flush(): Promise<void> {
    await this.#query('pragma synchronous = full');
    // A commit that writes something brings all before it to disk.
    await this.#query(`pragma user_version = ${(await this.#query('pragma user_version'))[0]?.user_version}`);
  }

  async whileAltering<T>(work: () => Promise<T>): Promise<T> {
    await this.#query('pragma foreign_keys = off');
    // Inside a transaction the pragma does nothing, and a rebuild would then delete the table's children.
    if ((await this.#query('pragma foreign_keys'))[0]?.foreign_keys !== 0)
      throw new Error('Foreign keys cannot be switched off.');
    this.#keysAreOff = true;
    try {
      return await work();
    } finally {
      this.#keysAreOff = false;
      await this.#query('pragma foreign_keys = on');
    }
  }

  whileWriting<T>(work: () => Promise<T>): Promise<T> {
    return this.#keysAreOff ? withStandInKeys(this.#query, work) : work();
  }

  /** A dry run has keys on, and so shows the statements that are right whatever the table holds. */
  async #neverHeldRows({ name }: Table, objects: readonly SchemaObject[]): Promise<boolean> {
    if (!this.#keysAreOff || !countsUp(objects)) return false;
    const sql = `select 1 from sqlite_sequence where name = ? and seq <> 0 union all select 1 from ${quoteName(name)} limit 1`;
    return (await this.#query(sql, [name])).length === 0;
  }

  async #createIndexes(table: string, indexes: readonly Index[], dropped: readonly Index[]): Promise<string[]> {
    return (await withFreeNames(indexes, this.#query, NAME_TAKEN, dropped)).map((index) =>
      createIndexSql(table, index),
    );
  }
}
