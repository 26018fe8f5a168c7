import pg from 'pg';
import { type DatabaseSettings, type Parameter, type Result, toRows } from '../../driver.ts';
import { DatabaseConnectionError } from '../../errors.ts';
import type { Link } from '../../pool.ts';
import { CACHE_SIZE, type Statement } from '../../statement.ts';
import { mayBeStale, translateError } from './errors.ts';
import { bind, decoderFor } from './values.ts';

const AS_TEXT = { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig;

export async function connect(settings: DatabaseSettings): Promise<Link> {
  const client = new pg.Client({
    host: settings.host || 'localhost',
    port: settings.port ?? 5432,
    user: settings.username || undefined,
    password: () => settings.password ?? '',
    database: settings.dbname ?? undefined,
    ssl: settings.ssl && { rejectUnauthorized: settings.ssl === true },
    connectionTimeoutMillis: settings.timeout * 1000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
    types: AS_TEXT,
  });
  const link = new PostgresLink(client, settings.prepared_statements);
  try {
    await client.connect();
    await client.query("set time zone 'UTC'; set datestyle = 'ISO'; set standard_conforming_strings = on");
    return link;
  } catch (error) {
    void link.close().catch(() => {});
    throw error;
  }
}

class PostgresLink implements Link {
  inTransaction = false;
  readonly #client: pg.Client & { ref?(): void; unref?(): void };
  readonly #prepares: boolean;
  readonly #names = new Map<string, string>();
  #prepared = 0;
  #broken = false;

  constructor(client: pg.Client, prepares: boolean) {
    this.#client = client;
    this.#prepares = prepares;
    const markBroken = (): void => {
      this.#broken = true;
    };
    client.on('error', markBroken).on('end', markBroken);
  }

  /** The server keeps every named statement until the connection ends, so a full one is replaced. */
  get usable(): boolean {
    return !this.#broken && this.#prepared <= CACHE_SIZE;
  }

  async run(statement: Statement, parameters: readonly Parameter[]): Promise<Result> {
    const { sql, keyword } = statement;
    if (keyword === 'commit' || sql === 'rollback') this.inTransaction = false;
    try {
      const { rows, fields, rowCount, command } = await this.#send(statement, parameters.map(bind));
      if (keyword === 'begin') this.inTransaction = true;
      const names = fields.map(({ name }) => name);
      const affectedRows = command === 'SELECT' ? 0 : (rowCount ?? 0);
      return { rows: rows.length > 0 ? toRows(rows, names, fields.map(decoderFor)) : [], affectedRows };
    } catch (cause) {
      const error = translateError(cause);
      if (error instanceof DatabaseConnectionError) this.#broken = true;
      throw error;
    }
  }

  setIdle(idle: boolean): void {
    if (idle) this.#client.unref?.();
    else this.#client.ref?.();
  }

  close(): Promise<void> {
    return this.#client.end();
  }

  async #send({ sql: text, reusable }: Statement, values: unknown[]): Promise<pg.QueryArrayResult> {
    // The extended protocol takes one statement only, with or without parameters.
    const send = (name?: string): Promise<pg.QueryArrayResult> =>
      this.#client.query({ text, values, name, rowMode: 'array', queryMode: 'extended' } as pg.QueryArrayConfig);
    // A named statement fails once after its table changes. It can be retried, but not inside a transaction.
    if (!this.#prepares || !reusable || this.inTransaction) return send();
    const known = this.#names.get(text);
    if (known !== undefined) {
      try {
        return await send(known);
      } catch (error) {
        if (!mayBeStale(error)) throw error;
      }
    }
    const name = `keelson_${this.#prepared++}`;
    this.#names.set(text, name);
    return send(name);
  }
}
