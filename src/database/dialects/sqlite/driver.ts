import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../../../kernel/index.ts';
import type { Connection, DatabaseSettings, Driver, Parameter, Result, Row, Sink } from '../../driver.ts';
import { busy, DatabaseConnectionError } from '../../errors.ts';
import { Gate } from '../../gate.ts';
import type { Statement } from '../../statement.ts';
import { changesRows, GroupCommit } from './group-commit.ts';
import { Handle, IN_MEMORY, isMissing, isQuery } from './handle.ts';
import { SharedLock } from './shared-lock.ts';

const LONGEST_PAUSE = 16;

/**
 * One writer, for which callers queue. While a transaction has it, reads go to a second connection, and so see only
 * what is committed. A streamed read has a connection of its own.
 */
export class SqliteDriver implements Driver {
  readonly #path: string;
  readonly #timeout: number;
  readonly #writing = new Gate(1, 'another transaction on the SQLite file');
  readonly #streamers = new Set<Handle>();
  readonly #sharedLock = new SharedLock(() => this.#openReader());
  readonly #group = new GroupCommit({
    runAlone: (statement, parameters) => this.#run(statement, parameters),
    runTogether: (writes) => {
      this.#sharedLock.release();
      return this.#now((handle, isWriter) => (isWriter ? handle.allOrNothing(writes) : undefined));
    },
  });
  #writer: Handle | undefined;
  #reader: Handle | undefined;
  #closed = false;

  constructor({ path, timeout }: DatabaseSettings) {
    this.#path = path ?? IN_MEMORY;
    this.#timeout = timeout * 1000;
  }

  run(statement: Statement, parameters: readonly Parameter[], sink?: Sink): Promise<Result> {
    if (!sink && changesRows(statement)) return this.#group.run(statement, parameters);
    this.#group.flush();
    return this.#run(statement, parameters, sink);
  }

  async read(statement: Statement, parameters: readonly Parameter[]): Promise<Result> {
    const rows = this.#readNow((handle) => handle.select(statement, parameters));
    return rows ? { rows, affectedRows: 0 } : this.run(statement, parameters);
  }

  share(statement: Statement, parameters: readonly Parameter[]): Promise<Result> {
    return this.read(statement, parameters);
  }

  readNow(statement: Statement, parameters: readonly Parameter[]): Row[] | undefined {
    return this.#readNow((handle) => handle.lookUp(statement, parameters));
  }

  async acquire(): Promise<Connection> {
    this.#group.flush();
    this.#sharedLock.release();
    await this.#writing.enter(this.#timeout);
    const isOpen = (): boolean => this.#writer?.inTransaction ?? false;
    return {
      run: async (statement, parameters, sink) => this.#runOnWriter(statement, parameters, sink),
      release: (spoiled) => {
        this.#reader?.forgetTypes();
        if (isOpen() || (spoiled && this.#path !== IN_MEMORY)) {
          this.#writer?.close();
          this.#writer = undefined;
        }
        this.#writing.leave();
      },
      get inTransaction() {
        return isOpen();
      },
    };
  }

  async close(): Promise<void> {
    this.#group.flush();
    this.#closed = true;
    this.#sharedLock.release();
    for (const handle of this.#streamers) handle.close();
    this.#reader?.close();
    this.#writer?.close();
    this.#reader = this.#writer = undefined;
  }

  async #run(statement: Statement, parameters: readonly Parameter[], sink?: Sink): Promise<Result> {
    this.#sharedLock.release();
    if (!this.#writer && isQuery(statement) && isMissing(this.#path))
      return this.#runOnNothing(statement, parameters, sink);
    if (sink && (await this.#suitsReader(statement))) return this.#stream(statement, parameters, sink);
    if (!this.#writing.tryEnter()) {
      if (!changesRows(statement) && (await this.#suitsReader(statement)))
        return this.#patiently(() => this.#runOnReader(statement, parameters));
      await this.#writing.enter(this.#timeout);
    }
    try {
      const result = this.#runOnWriter(statement, parameters, sink);
      return result instanceof Promise ? await result : result;
    } finally {
      this.#writing.leave();
    }
  }

  #readNow(read: (handle: Handle) => Row[]): Row[] | undefined {
    this.#group.flush();
    return this.#now((handle, isWriter) => {
      if (isWriter && this.#path !== IN_MEMORY) this.#sharedLock.beforeLookup();
      else this.#sharedLock.release();
      return read(handle);
    });
  }

  /** Gives `work` the writer if that is free, or else the reader. Undefined if it is not open, or on any trouble, which `#run` knows how to meet. */
  #now<T>(work: (handle: Handle, isWriter: boolean) => T): T | undefined {
    const isFree = this.#writing.tryEnter();
    try {
      const handle = isFree ? this.#writer : this.#reader;
      return handle && work(handle, isFree);
    } catch {
      return undefined;
    } finally {
      if (isFree) this.#writing.leave();
    }
  }

  #suitsReader(statement: Statement): boolean | Promise<boolean> {
    return this.#path !== IN_MEMORY && this.#patiently(() => this.#openReader().onlyReads(statement));
  }

  #runOnReader(statement: Statement, parameters: readonly Parameter[]): Result {
    // Since `run` began, lookups may have left the reader with the rows of an earlier moment.
    this.#sharedLock.release();
    return this.#openReader().run(statement, parameters);
  }

  #runOnWriter(statement: Statement, parameters: readonly Parameter[], sink?: Sink): Result | Promise<Result> {
    if (statement.changesSchema) for (const handle of [this.#writer, this.#reader]) handle?.forgetTypes();
    if (sink) return this.#openWriter().stream(statement, parameters, sink);
    return this.#patiently(() => this.#openWriter().run(statement, parameters));
  }

  async #stream(statement: Statement, parameters: readonly Parameter[], sink: Sink): Promise<Result> {
    const handle = await this.#patiently(() => this.#open());
    this.#streamers.add(handle);
    try {
      return await handle.stream(statement, parameters, sink);
    } finally {
      this.#streamers.delete(handle);
      handle.close();
    }
  }

  /** A missing file reads as an empty database. To make it here would leave one behind a dry run, perhaps for the wrong user. */
  async #runOnNothing(statement: Statement, parameters: readonly Parameter[], sink?: Sink): Promise<Result> {
    const empty = this.#open(IN_MEMORY);
    try {
      return sink ? await empty.stream(statement, parameters, sink) : empty.run(statement, parameters);
    } finally {
      empty.close();
    }
  }

  #openWriter(): Handle {
    this.#writer ??= this.#open();
    return this.#writer;
  }

  #openReader(): Handle {
    this.#reader ??= this.#open();
    return this.#reader;
  }

  #open(path = this.#path): Handle {
    if (this.#closed) throw new DatabaseConnectionError('Cannot use the database: the app has been closed.');
    return new Handle(path);
  }

  /** Runs `attempt` at once, and again after short pauses for as long as another process holds the lock. */
  #patiently<T>(attempt: () => T, deadline?: number, pause = 1): T | Promise<T> {
    try {
      return attempt();
    } catch (error) {
      if (codeOf(error) !== 'database_busy') throw error;
      const end = deadline ?? performance.now() + this.#timeout;
      if (performance.now() > end) throw busy('another process to unlock the SQLite file');
      const next = Math.min(pause * 2, LONGEST_PAUSE);
      return sleep(Math.random() * pause).then(() => this.#patiently(attempt, end, next));
    }
  }
}
