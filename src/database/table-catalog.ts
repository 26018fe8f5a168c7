import { isDeepStrictEqual } from 'node:util';
import { codeOf, didYouMean, inject } from '../kernel/index.ts';
import { Engine } from './engine.ts';
import { DatabaseError, InvalidValueError, UnknownColumnError } from './errors.ts';
import { type Column, type ForeignKey, uniqueKeysOf } from './schema.ts';

const FRESH_FOR = 1000;

/** What queries need to know about a table of the live database. */
export interface LiveTable {
  readonly columns: ReadonlyMap<string, Column>;
  /** Empty for a view. */
  readonly primaryKey: readonly string[];
  /** The columns of each unique constraint, the primary key among them. */
  readonly uniqueKeys: readonly (readonly string[])[];
  /** The columns that an index starts with. */
  readonly indexed: readonly string[];
  readonly foreignKeys: readonly ForeignKey[];
  readonly readAt: number;
}

const isFresh = ({ readAt }: LiveTable): boolean => performance.now() - readAt < FRESH_FOR;

/** Leaves the work of `use`, to be run again on the table as it is now. */
class Outdated extends Error {}

/** Call inside `use` before concluding anything from a value that does not fit: the column may have been widened. */
export function requireFresh(table: LiveTable): void {
  if (!isFresh(table)) throw new Outdated();
}

function mayBeStale(table: LiveTable, error: unknown): boolean {
  // Bad values come in floods, and must not have the table read each time.
  if (error instanceof InvalidValueError) return !isFresh(table);
  return error instanceof UnknownColumnError || /^(?:schema_mismatch|query_failed)$/.test(codeOf(error) ?? '');
}

/** Remembers the live database's tables. */
export class TableCatalog {
  readonly #engine = inject(Engine);
  readonly #tables = new Map<string, LiveTable>();
  readonly #reading = new WeakMap<object, Map<string, Promise<LiveTable>>>();

  /** The table as last read, if it has been. */
  known(name: string): LiveTable | undefined {
    return this.#tables.get(name);
  }

  /**
   * Runs `work` on a table, and once more if it fails because another process has changed that table. So work that
   * fails for a name or a value must have changed nothing.
   */
  async use<T>(name: string, work: (table: LiveTable) => T | Promise<T>): Promise<T> {
    let table = this.known(name);
    for (let mayRetry = table !== undefined; ; mayRetry = false) {
      table ??= await this.#read(name);
      try {
        return await work(table);
      } catch (error) {
        const isOutdated = error instanceof Outdated;
        if (!isOutdated && !(mayRetry && mayBeStale(table, error))) throw error;
        if (codeOf(error) === 'query_failed' && this.#engine.inTransaction) {
          this.forget();
          throw error;
        }
        const before = table;
        table = await this.#read(name);
        if (!isOutdated && isDeepStrictEqual({ ...table, readAt: 0 }, { ...before, readAt: 0 })) throw error;
      }
    }
  }

  /** Call after a change to the schema. */
  forget(): void {
    this.#tables.clear();
  }

  /** Callers share a read only within their transaction: one outside may be waiting for that transaction's connection. */
  #read(name: string): Promise<LiveTable> {
    const { session } = this.#engine;
    const reads = this.#reading.get(session) ?? new Map<string, Promise<LiveTable>>();
    const reading = reads.get(name) ?? this.#inspect(name).finally(() => reads.delete(name));
    this.#reading.set(session, reads.set(name, reading));
    return reading;
  }

  async #inspect(name: string): Promise<LiveTable> {
    const { inspector, dialect, query } = this.#engine;
    const table = await inspector.table(name);
    if (!table) {
      const hint = didYouMean(name, await inspector.tableNames()) || ' Is a migration missing or pending?';
      throw new DatabaseError('schema_mismatch', `The table "${name}" does not exist.${hint}`);
    }
    const { primaryKey, indexes, foreignKeys } = table;
    const columns = (await dialect.refineColumns?.(query, table)) ?? table.columns;
    const live = {
      columns: new Map(columns.map((column) => [column.name, column])),
      primaryKey,
      uniqueKeys: uniqueKeysOf(table),
      indexed: [primaryKey, ...indexes.map((index) => index.columns)].flatMap((names) => names.slice(0, 1)),
      foreignKeys,
      readAt: performance.now(),
    };
    this.#tables.set(name, live);
    return live;
  }
}
