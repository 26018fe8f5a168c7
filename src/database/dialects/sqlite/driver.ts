import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../../../kernel/index.ts';
import type { Connection, DatabaseSettings, Driver, Parameter, Result } from '../../driver.ts';
import { busy, DatabaseConnectionError } from '../../errors.ts';
import { Gate } from '../../gate.ts';
import type { Statement } from '../../statement.ts';
import { Handle, IN_MEMORY } from './handle.ts';

const LONGEST_PAUSE = 16;

/**
 * One writer, for which callers queue. While a transaction has it, reads go to a second connection, and so see only
 * what is committed.
 */
export class SqliteDriver implements Driver {
  readonly #path: string;
  readonly #timeout: number;
  readonly #writing = new Gate(1, 'another transaction on the SQLite file');
  #writer: Handle | undefined;
  #reader: Handle | undefined;
  #closed = false;

  constructor({ path, timeout }: DatabaseSettings) {
    this.#path = path ?? IN_MEMORY;
    this.#timeout = timeout * 1000;
  }

  async run(statement: Statement, parameters: readonly Parameter[]): Promise<Result> {
    if (!this.#writing.tryEnter()) {
      if (this.#path !== IN_MEMORY && (await this.#patiently(() => this.#openReader().onlyReads(statement)))) {
        return this.#patiently(() => this.#openReader().run(statement, parameters));
      }
      await this.#writing.enter(this.#timeout);
    }
    try {
      const result = this.#patiently(() => this.#openWriter().run(statement, parameters));
      return result instanceof Promise ? await result : result;
    } finally {
      this.#writing.leave();
    }
  }

  async acquire(): Promise<Connection> {
    await this.#writing.enter(this.#timeout);
    const isOpen = (): boolean => this.#writer?.inTransaction ?? false;
    return {
      run: async (statement, parameters) => this.#patiently(() => this.#openWriter().run(statement, parameters)),
      release: (spoiled) => {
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
    this.#closed = true;
    this.#reader?.close();
    this.#writer?.close();
    this.#reader = this.#writer = undefined;
  }

  #openWriter(): Handle {
    this.#writer ??= this.#open();
    return this.#writer;
  }

  #openReader(): Handle {
    this.#reader ??= this.#open();
    return this.#reader;
  }

  #open(): Handle {
    if (this.#closed) throw new DatabaseConnectionError('Cannot use the database: the app has been closed.');
    return new Handle(this.#path);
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
