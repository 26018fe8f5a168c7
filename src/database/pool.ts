import { messageOf } from '../kernel/index.ts';
import type { Connection, DatabaseSettings, Driver, Parameter, Result, Runner } from './driver.ts';
import { DatabaseConnectionError } from './errors.ts';
import { Gate } from './gate.ts';
import type { Statement } from './statement.ts';

/** One socket to a database server. */
export interface Link extends Runner {
  readonly usable: boolean;
  readonly inTransaction: boolean;
  /** An idle link must not keep a finished script from ending. */
  setIdle(idle: boolean): void;
  close(): Promise<void>;
}

/** The driver of a server database: up to `pool_size` links, made when needed and replaced when broken. */
export class Pool implements Driver {
  readonly #settings: DatabaseSettings;
  readonly #connect: () => Promise<Link>;
  readonly #gate: Gate;
  readonly #links = new Set<Link>();
  readonly #idle: Link[] = [];
  #closed = false;

  constructor(settings: DatabaseSettings, connect: () => Promise<Link>) {
    this.#settings = settings;
    this.#connect = connect;
    this.#gate = new Gate(settings.pool_size, `one of the ${settings.pool_size} database connections`);
  }

  async run(statement: Statement, parameters: readonly Parameter[]): Promise<Result> {
    const link = await this.#take();
    try {
      return await link.run(statement, parameters);
    } finally {
      this.#giveBack(link, link.inTransaction);
    }
  }

  async acquire(): Promise<Connection> {
    const link = await this.#take();
    return {
      run: (statement, parameters) => link.run(statement, parameters),
      release: (spoiled) => this.#giveBack(link, spoiled || link.inTransaction),
      get inTransaction() {
        return link.inTransaction;
      },
    };
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#links].map((link) => this.#discard(link)));
  }

  async #take(): Promise<Link> {
    if (!this.#gate.tryEnter()) await this.#gate.enter(this.#settings.timeout * 1000);
    for (let link = this.#idle.pop(); link; link = this.#idle.pop()) {
      link.setIdle(false);
      if (link.usable) return link;
      void this.#discard(link);
    }
    try {
      if (this.#closed) throw new Error('the app has been closed');
      const link = await this.#connect();
      this.#links.add(link);
      return link;
    } catch (cause) {
      this.#gate.leave();
      const { driver, host, port, dbname } = this.#settings;
      const address = `${driver} database "${dbname}" at ${host || 'localhost'}${port ? `:${port}` : ''}`;
      throw new DatabaseConnectionError(`Cannot connect to the ${address}: ${messageOf(cause)}`, { cause });
    }
  }

  #giveBack(link: Link, spoiled: boolean): void {
    if (spoiled || !link.usable || this.#closed) {
      void this.#discard(link);
    } else {
      link.setIdle(true);
      this.#idle.push(link);
    }
    this.#gate.leave();
  }

  async #discard(link: Link): Promise<void> {
    if (!this.#links.delete(link)) return;
    link.setIdle(false);
    await link.close().catch(() => {});
  }
}
