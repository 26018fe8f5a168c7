import { checkOptions, inject, KeelsonError } from '../kernel/index.ts';
import type { Dialect } from './dialect.ts';
import type { Parameter, Row } from './driver.ts';
import { Engine } from './engine.ts';
import { DatabaseError } from './errors.ts';
import { NumberedSql } from './numbered-sql.ts';
import type { Statement } from './statement.ts';
import { eachOf } from './streaming/read-batches.ts';

/** SQL for each database. `default` serves those that have none of their own. */
export type DialectSql = { readonly [Name in 'sqlite' | 'postgres' | 'mysql' | 'default']?: string };

/** The list of values, which a query without parameters does not need. */
type Values<P extends readonly unknown[]> = [] extends P ? [values?: Readonly<P>] : [values: Readonly<P>];

/** SQL that is declared once. Make it with `namedQuery()`. */
export class NamedQuery<R = Row, P extends readonly unknown[] = unknown[]> {
  readonly #sources: DialectSql;
  readonly #read = new Map<Dialect, NumberedSql>();

  /** @internal */
  constructor(sources: DialectSql) {
    this.#sources = sources;
  }

  /** The only row, or null. More than one is an error. */
  async one(...values: Values<P>): Promise<R | null> {
    const [row = null, other] = await this.all(...values);
    if (other)
      throw new DatabaseError('too_many_rows', 'The query found more than one row. Use all(), or add "limit 1".');
    return row;
  }

  /** All rows. */
  async all(...[values]: Values<P>): Promise<R[]> {
    return (await inject(Engine).run(...this.#bind(values))).rows as R[];
  }

  /** The rows one by one, for `for await`, in constant memory. */
  iterate(...[values]: Values<P>): AsyncGenerator<R, void, undefined> {
    return eachOf(inject(Engine).batches(...this.#bind(values)) as AsyncIterable<R[]>);
  }

  /** Runs it, and returns how many rows it inserted, matched for an update, or deleted. */
  async execute(...[values]: Values<P>): Promise<number> {
    return (await inject(Engine).run(...this.#bind(values))).affectedRows;
  }

  /** SYSTEM's name for `one`. */
  Q1(...values: Values<P>): Promise<R | null> {
    return this.one(...values);
  }

  /** SYSTEM's name for `all`. */
  QA(...values: Values<P>): Promise<R[]> {
    return this.all(...values);
  }

  /** SYSTEM's name for `iterate`. */
  QQ(...values: Values<P>): AsyncGenerator<R, void, undefined> {
    return this.iterate(...values);
  }

  /** SYSTEM's name for `execute`, which gives true there. A failure rejects. */
  async QI(...values: Values<P>): Promise<true> {
    await this.execute(...values);
    return true;
  }

  #bind(values: readonly unknown[] = []): [Statement, Parameter[]] {
    const { dialect } = inject(Engine);
    const source = this.#sources[dialect.name] ?? this.#sources.default;
    if (source === undefined) {
      throw new DatabaseError('query_invalid', `This named query has no SQL for ${dialect.name}, and no default.`);
    }
    const sql = this.#read.get(dialect) ?? new NumberedSql(source, dialect);
    this.#read.set(dialect, sql);
    return sql.bind(values);
  }
}

/** Declares SQL with `$1`, `$2` … for its parameters. `R` is the type of a row, and `P` the list of parameters. */
export function namedQuery<R = Row, P extends readonly unknown[] = unknown[]>(
  sql: string | DialectSql,
): NamedQuery<R, P> {
  const sources = typeof sql === 'string' ? { default: sql } : sql;
  checkOptions('namedQuery()', sources, ['default', 'sqlite', 'postgres', 'mysql']);
  const texts = Object.values(sources);
  if (texts.length === 0 || texts.some((text) => typeof text !== 'string')) {
    throw new KeelsonError(
      'declaration_invalid',
      'namedQuery() takes SQL text, or an object with SQL for each database.',
    );
  }
  return new NamedQuery({ ...sources });
}
