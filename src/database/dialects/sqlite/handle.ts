import { closeSync, mkdirSync, openSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { codeOf, messageOf, requirePackage } from '../../../kernel/index.ts';
import { type Decoder, type Parameter, type Result, toRows } from '../../driver.ts';
import { DatabaseConnectionError } from '../../errors.ts';
import { type Statement, StatementCache } from '../../statement.ts';
import { addDecimalFunctions } from './decimal-functions.ts';
import { translateError } from './errors.ts';
import { bind, decoderFor } from './values.ts';

const Connection: typeof Sqlite = requirePackage('better-sqlite3');

export const IN_MEMORY = ':memory:';

/** Opens a file that only its owner and group can read. A lock is never waited for here: that would stop the process. */
export function openFile(path: string): Sqlite.Database {
  if (path !== IN_MEMORY && !statSync(path, { throwIfNoEntry: false })) {
    mkdirSync(dirname(path), { recursive: true });
    closeSync(openSync(path, 'a', 0o640));
  }
  return new Connection(path, { timeout: 0 });
}

/** One open connection to the file, with its prepared statements. Everything here is synchronous. */
export class Handle {
  readonly #db: Sqlite.Database;
  readonly #statements = new StatementCache<Sqlite.Statement>();
  readonly #decoders = new Map<string | null, Decoder>();

  constructor(path: string) {
    let db: Sqlite.Database | undefined;
    try {
      db = openFile(path).defaultSafeIntegers();
      db.exec('pragma journal_mode = wal; pragma synchronous = full; pragma foreign_keys = on');
      addDecimalFunctions(db);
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
      return statement.reusable && this.#prepare(statement).readonly;
    } catch {
      return false;
    }
  }

  run(statement: Statement, parameters: readonly Parameter[]): Result {
    try {
      const prepared = this.#prepare(statement);
      if (!prepared.reader) return { rows: [], affectedRows: prepared.run(parameters.map(bind)).changes };
      const lists = prepared.all(parameters.map(bind)) as unknown[][];
      if (lists.length === 0) return { rows: [], affectedRows: 0 };
      // Asked each time, since SQLite prepares a statement anew, with other columns, after any change of schema.
      const columns = prepared.columns();
      const decoders = columns.map(({ type }) => this.#decoder(type));
      const names = columns.map(({ name }) => name);
      return { rows: toRows(lists, names, decoders), affectedRows: prepared.readonly ? 0 : lists.length };
    } catch (error) {
      throw translateError(error);
    }
  }

  close(): void {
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

  #decoder(declared: string | null): Decoder {
    const decoder = this.#decoders.get(declared) ?? decoderFor(declared);
    this.#decoders.set(declared, decoder);
    return decoder;
  }
}
