import { didYouMean, inject } from '../kernel/index.ts';
import { Engine } from './engine.ts';
import { DatabaseError } from './errors.ts';
import type { Column } from './schema.ts';

const FRESH_FOR = 1000;

/** A table's columns by name. */
export type Columns = ReadonlyMap<string, Column>;

/** Remembers the columns of the live database's tables. */
export class TableCatalog {
  readonly #engine = inject(Engine);
  readonly #tables = new Map<string, Columns>();
  readonly #readAt = new Map<string, number>();
  readonly #reading = new Map<string, Promise<Columns>>();

  /** The columns as last read, if they have been. */
  known(table: string): Columns | undefined {
    return this.#tables.get(table);
  }

  /** Whether the columns were read so lately that bad input is no reason to read them again. */
  isFresh(table: string): boolean {
    return performance.now() - (this.#readAt.get(table) ?? -Infinity) < FRESH_FOR;
  }

  /** Reads the columns from the database. */
  read(table: string): Promise<Columns> {
    // A transaction must not wait for a read that may itself be waiting for the transaction's connection.
    if (this.#engine.inTransaction) return this.#inspect(table);
    const reading = this.#reading.get(table) ?? this.#inspect(table).finally(() => this.#reading.delete(table));
    this.#reading.set(table, reading);
    return reading;
  }

  /** Call after a change to the schema. */
  forget(): void {
    this.#tables.clear();
  }

  async #inspect(name: string): Promise<Columns> {
    const table = await this.#engine.inspector.table(name);
    if (!table) {
      const hint = didYouMean(name, await this.#engine.inspector.tableNames()) || ' Is a migration missing or pending?';
      throw new DatabaseError('schema_mismatch', `The table "${name}" does not exist.${hint}`);
    }
    const columns = new Map(table.columns.map((column) => [column.name, column]));
    this.#tables.set(name, columns);
    this.#readAt.set(name, performance.now());
    return columns;
  }
}
