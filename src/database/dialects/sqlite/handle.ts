import { closeSync, mkdirSync, openSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type Sqlite from 'better-sqlite3';
import { codeOf, messageOf, requirePackage } from '../../../kernel/index.ts';
import type { Parameter, Result, Row, Sink } from '../../driver.ts';
import { DatabaseConnectionError } from '../../errors.ts';
import { type Decoder, type RowMaker, rowMaker } from '../../row-maker.ts';
import { type Statement, StatementCache } from '../../statement.ts';
import { Batch } from '../../streaming/row-flow.ts';
import { addDecimalFunctions } from './decimal-functions.ts';
import { translateError } from './errors.ts';
import { addQueryFunctions } from './query-functions.ts';
import { bind, decoderFor } from './values.ts';

const Connection: typeof Sqlite = requirePackage('better-sqlite3');

export const IN_MEMORY = ':memory:';

/** For how many milliseconds a select of Keelson's trusts its columns' types. Asking for them takes as long as a lookup. */
const TYPES_LAST = 1000;

interface Lookup {
  readonly toRow: RowMaker;
  readonly until: number;
}

/** Opens a file that only its owner and group can read. A lock is never waited for here: that would stop the process. */
export function openFile(path: string): Sqlite.Database {
  if (isMissing(path)) {
    mkdirSync(dirname(path), { recursive: true });
    closeSync(openSync(path, 'a', 0o640));
  }
  return new Connection(path, { timeout: 0 });
}

/** Whether no file is there. One that cannot be reached is not missing: opening it says what is wrong. */
export function isMissing(path: string): boolean {
  try {
    statSync(path);
    return false;
  } catch (error) {
    return path !== IN_MEMORY && codeOf(error) === 'ENOENT';
  }
}

export const isQuery = ({ keyword }: Statement): boolean => /^(?:select|with|values)$/.test(keyword);

/** One open connection to the file, with its prepared statements. Only `stream` ever waits. */
export class Handle {
  readonly #db: Sqlite.Database;
  readonly #statements = new StatementCache<Sqlite.Statement>();
  readonly #lookups = new StatementCache<Lookup>();
  #streaming: Iterator<unknown> | undefined;
  readonly #decoders = new Map<string | null, Decoder>();

  constructor(path: string) {
    let db: Sqlite.Database | undefined;
    try {
      db = openFile(path).defaultSafeIntegers();
      db.exec('pragma journal_mode = wal; pragma synchronous = full; pragma foreign_keys = on');
      addDecimalFunctions(db);
      addQueryFunctions(db);
      this.#db = db;
    } catch (cause) {
      db?.close();
      if (codeOf(cause)?.startsWith('SQLITE_BUSY')) throw translateError(cause);
      throw new DatabaseConnectionError(`Cannot open the SQLite file ${path}: ${messageOf(cause)}`, { cause });
    }
  }

  get inTransaction(): boolean {
    return this.#db.inTransaction;
  }

  /** Whether the statement is valid and changes nothing. */
  onlyReads(statement: Statement): boolean {
    try {
      return isQuery(statement) && this.#prepare(statement).readonly;
    } catch {
      return false;
    }
  }

  run(statement: Statement, parameters: readonly Parameter[]): Result {
    try {
      const prepared = this.#prepare(statement);
      if (!prepared.reader) {
        const { changes, lastInsertRowid } = prepared.run(parameters.map(bind));
        return { rows: [], affectedRows: changes, insertId: lastInsertRowid };
      }
      const lists = prepared.all(parameters.map(bind)) as unknown[][];
      if (lists.length === 0) return { rows: [], affectedRows: 0 };
      return { rows: lists.map(this.#rowMaker(prepared)), affectedRows: prepared.readonly ? 0 : lists.length };
    } catch (error) {
      throw translateError(error);
    }
  }

  /** Runs the statements in one transaction. Undefined if any of it fails, and then nothing has changed. */
  allOrNothing(writes: readonly { statement: Statement; parameters: readonly Parameter[] }[]): Result[] | undefined {
    try {
      this.#db.exec('begin immediate');
      const results = writes.map(({ statement, parameters }) => this.run(statement, parameters));
      this.#db.exec('commit');
      return results;
    } catch {
      if (this.#db.inTransaction) this.#db.exec('rollback');
      return undefined;
    }
  }

  /** Runs a select that names its columns. Errors are the driver's own. */
  select(statement: Statement, parameters: readonly Parameter[]): Row[] {
    const prepared = this.#prepare(statement);
    const lists = prepared.all(parameters.map(bind)) as unknown[][];
    return lists.length === 0 ? [] : lists.map(this.#trustedMaker(statement, prepared));
  }

  /** The same for at most one row. */
  lookUp(statement: Statement, parameters: readonly Parameter[]): Row[] {
    const prepared = this.#prepare(statement);
    const values = prepared.get(...parameters.map(bind)) as unknown[] | undefined;
    return values ? [this.#trustedMaker(statement, prepared)(values)] : [];
  }

  beginReading(): void {
    this.#db.exec('begin; pragma schema_version');
  }

  endReading(): void {
    if (this.#db.inTransaction) this.#db.exec('rollback');
  }

  forgetTypes(): void {
    this.#lookups.clear();
  }

  /** The connection can do nothing else until this is over. */
  async stream(statement: Statement, parameters: readonly Parameter[], sink: Sink): Promise<Result> {
    try {
      const prepared = this.#prepare(statement);
      if (!prepared.reader) return this.run(statement, parameters);
      const rows = prepared.iterate(parameters.map(bind)) as IterableIterator<unknown[]>;
      let batch = new Batch();
      this.#streaming = rows;
      for (const values of rows) {
        if (!batch.add(values)) continue;
        const wantsMore = await sink(batch.lists.map(this.#rowMaker(prepared)));
        batch = new Batch();
        if (!wantsMore) break;
        await nextTurn();
        if (!this.#db.open) throw new DatabaseConnectionError('Cannot read on: the app has been closed.');
      }
      if (batch.lists.length > 0) await sink(batch.lists.map(this.#rowMaker(prepared)));
      return { rows: [], affectedRows: 0 };
    } catch (error) {
      throw translateError(error);
    } finally {
      this.#streaming = undefined;
    }
  }

  close(): void {
    this.#streaming?.return?.();
    this.#db.close();
  }

  #prepare({ sql, reusable, controlsTransaction }: Statement): Sqlite.Statement {
    let prepared = this.#statements.get(sql);
    if (!prepared) {
      prepared = this.#db.prepare(sql);
      if (prepared.reader) prepared.raw();
      if (reusable || controlsTransaction) this.#statements.set(sql, prepared);
    }
    return prepared;
  }

  #trustedMaker({ sql }: Statement, prepared: Sqlite.Statement): RowMaker {
    const [known, now] = [this.#lookups.get(sql), performance.now()];
    if (known && now < known.until) return known.toRow;
    const toRow = this.#rowMaker(prepared);
    this.#lookups.set(sql, { toRow, until: now + TYPES_LAST });
    return toRow;
  }

  /** Ask after running it: SQLite prepares a statement anew, with other columns, after any change of schema. */
  #rowMaker(prepared: Sqlite.Statement): RowMaker {
    const columns = prepared.columns();
    return rowMaker(
      columns.map(({ name }) => name),
      columns.map(({ type }) => this.#decoder(type)),
    );
  }

  #decoder(declared: string | null): Decoder {
    const decoder = this.#decoders.get(declared) ?? decoderFor(declared);
    this.#decoders.set(declared, decoder);
    return decoder;
  }
}
