import { ConfigService } from '../config/index.ts';
import { AppFolder, Container, findContext, inject, runInContext } from '../kernel/index.ts';
import type { Dialect, Inspector, Query } from './dialect.ts';
import { mysql } from './dialects/mysql/index.ts';
import { postgres } from './dialects/postgres/index.ts';
import { sqlite } from './dialects/sqlite/index.ts';
import type { DatabaseSettings, Driver, Parameter, Result } from './driver.ts';
import { DatabaseError } from './errors.ts';
import { Line, Scope } from './scope.ts';
import { readStatement, type Statement, StatementCache } from './statement.ts';

const DIALECTS: Record<DatabaseSettings['driver'], Dialect> = { sqlite, postgres, mysql };
const DEEPEST_TRANSACTION = 100;

function configuredSettings(): DatabaseSettings {
  const settings = inject(ConfigService).get('database');
  const { path } = settings;
  return { ...settings, path: path && path !== ':memory:' ? inject(AppFolder).path(path) : path };
}

/** Sends each statement to the current transaction, or else to the driver. `Database` is its public face. */
export class Engine {
  readonly settings: DatabaseSettings;
  readonly dialect: Dialect;
  readonly inspector: Inspector;
  readonly #container = inject(Container);
  readonly #statements = new StatementCache<Statement>();
  #opening: Promise<Driver> | undefined;
  #driver: Driver | undefined;

  constructor(settings = configuredSettings()) {
    this.settings = settings;
    this.dialect = DIALECTS[settings.driver];
    this.inspector = this.dialect.inspector(this.query);
  }

  /** Whether the calling code is inside a transaction. */
  get inTransaction(): boolean {
    return (this.#scope()?.depth ?? 0) > 0;
  }

  readonly query: Query = async <R>(sql: string, parameters: readonly Parameter[] = []) =>
    (await this.run(sql, parameters)).rows as R[];

  async run(sql: string, parameters: readonly Parameter[] = []): Promise<Result> {
    const statement = this.#read(sql);
    if (statement.controlsTransaction) {
      const message = `"${statement.keyword}" would act on whichever connection is free. Use transaction(() => …).`;
      throw new DatabaseError('query_invalid', message);
    }
    if (statement.parameterCount !== parameters.length) {
      const message = `The statement has ${statement.parameterCount} placeholders (?) and ${parameters.length} values.`;
      throw new DatabaseError('query_invalid', message);
    }
    if (statement.changesSchema && !this.dialect.transactionalDdl && this.inTransaction) {
      const message = `This database would commit the open transaction at "${statement.keyword}". Run that outside transaction().`;
      throw new DatabaseError('query_invalid', message);
    }
    while (this.#scope()?.ending) await this.#scope()?.ending;
    return (this.#scope() ?? this.#driver ?? (await this.#open())).run(statement, parameters);
  }

  /** Lets nothing come between the statements of `work`. Unlike a nested transaction, its failure is the outer one's. */
  async together<T>(work: () => Promise<T>): Promise<T> {
    while (this.#scope()?.ending) await this.#scope()?.ending;
    const parent = this.#scope();
    if (!parent?.depth) return this.transaction(work);
    return parent.turn(() => this.#enter(new Scope(parent.line, parent, parent.depth), work));
  }

  async transaction<T>(work: () => T | Promise<T>): Promise<T> {
    while (this.#scope()?.ending) await this.#scope()?.ending;
    const parent = this.#scope();
    if (!parent) return this.#withLine((line) => this.#transact(new Scope(line, undefined, 1), work));
    return parent.turn(() => this.#transact(new Scope(parent.line, parent, parent.depth + 1), work));
  }

  /** Keeps all of `work`, with its transactions, on one connection. That ends afterwards, and its settings with it. */
  pinned<T>(work: () => Promise<T>): Promise<T> {
    if (this.#scope()) return work();
    return this.#withLine(async (line) => {
      line.spoiled = true;
      const scope = new Scope(line, undefined, 0);
      try {
        return await this.#enter(scope, work);
      } finally {
        await scope.end(async () => {});
      }
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await (await this.#opening?.catch(() => undefined))?.close();
  }

  async #transact<T>(scope: Scope, work: () => T | Promise<T>): Promise<T> {
    const { line, depth } = scope;
    if (depth > DEEPEST_TRANSACTION) {
      throw new DatabaseError('query_invalid', `Transactions nest at most ${DEEPEST_TRANSACTION} deep.`);
    }
    const savepoint = `savepoint level_${depth}`;
    const send = (sql: string): Promise<Result> => line.run(this.#read(sql));
    scope.assertUsable();
    await send(depth === 1 ? this.dialect.begin : savepoint);
    try {
      const result = await this.#enter(scope, work);
      await scope.end(async () => {
        scope.assertUsable();
        await send(depth === 1 ? 'commit' : `release ${savepoint}`);
      });
      return result;
    } catch (error) {
      scope.fail(error);
      try {
        await scope.turn(async () => {
          if (depth > 1) for (const verb of ['rollback to', 'release']) await send(`${verb} ${savepoint}`);
          else if (line.connection.inTransaction) await send('rollback');
        });
      } catch {
        line.spoiled = true;
        for (let outer = scope.parent; outer; outer = outer.parent) outer.fail(error);
      }
      throw error;
    }
  }

  async #withLine<T>(work: (line: Line) => Promise<T>): Promise<T> {
    const driver = this.#driver ?? (await this.#open());
    const line = new Line(await driver.acquire(), this.settings.timeout * 1000);
    try {
      return await work(line);
    } finally {
      line.connection.release(line.spoiled);
    }
  }

  #enter<T>(scope: Scope, work: () => T): T {
    const context = findContext();
    const outer = context?.container === this.#container ? context : { container: this.#container };
    return runInContext({ ...outer, transaction: scope }, work);
  }

  #scope(): Scope | undefined {
    const context = findContext();
    return context?.container === this.#container ? (context.transaction as Scope | undefined)?.open : undefined;
  }

  #read(sql: string): Statement {
    let statement = this.#statements.get(sql);
    if (!statement) {
      statement = readStatement(sql, this.dialect);
      this.#statements.set(sql, statement);
    }
    return statement;
  }

  async #open(): Promise<Driver> {
    this.#opening ??= this.#container.run(() => this.dialect.open(this.settings));
    this.#driver = await this.#opening;
    return this.#driver;
  }
}
