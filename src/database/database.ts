import { inject } from '../kernel/index.ts';
import type { Result, Row } from './driver.ts';
import { Engine } from './engine.ts';
import { spreadLists } from './list-parameters.ts';
import { toParameters } from './values/parameters.ts';

/** The app's database, for SQL that you write yourself. */
export class Database {
  readonly #engine = inject(Engine);

  /** Which database this is, for SQL that has to differ. */
  readonly driver = this.#engine.dialect.name;

  /** Runs one statement and returns its rows. Each `?` takes the next parameter, and `in (?)` a list. */
  async query<R = Row>(sql: string, parameters: readonly unknown[] = []): Promise<R[]> {
    return (await this.#run(sql, parameters)).rows as R[];
  }

  /** Runs one statement and returns how many rows it inserted, matched for an update, or deleted. */
  async execute(sql: string, parameters: readonly unknown[] = []): Promise<number> {
    return (await this.#run(sql, parameters)).affectedRows;
  }

  /**
   * Commits all that `work` does, or nothing if it throws or one of its statements fails. Queries and entities join
   * it by themselves. Inside another transaction it is a savepoint.
   */
  transaction<T>(work: () => T | Promise<T>): Promise<T> {
    return this.#engine.transaction(work);
  }

  #run(source: string, given: readonly unknown[]): Promise<Result> {
    const [sql, values] = spreadLists(source, given, this.#engine.dialect.lexicon);
    return this.#engine.run(sql, toParameters(values));
  }
}
