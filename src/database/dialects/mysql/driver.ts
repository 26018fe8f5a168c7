import type { Socket } from 'node:net';
import mysql, { type FieldPacket, type ResultSetHeader } from 'mysql2';
import { type DatabaseSettings, type Parameter, type Result, toRows } from '../../driver.ts';
import { DatabaseConnectionError } from '../../errors.ts';
import type { Link } from '../../pool.ts';
import { CACHE_SIZE, type Statement } from '../../statement.ts';
import { translateError } from './errors.ts';
import { bind, decoderFor } from './values.ts';

// Whatever the server's defaults, a value that does not fit is refused, time is UTC, and reads see each commit.
const SESSION = [
  "set time_zone = '+00:00', sql_mode = 'STRICT_ALL_TABLES,NO_ZERO_DATE,NO_ZERO_IN_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION', autocommit = 1",
  'set session transaction isolation level read committed',
];
const IN_TRANSACTION = 1;

export async function connect(settings: DatabaseSettings): Promise<Link> {
  const host = settings.host || 'localhost';
  const connection = mysql.createConnection({
    ...(host.startsWith('/') ? { socketPath: host } : { host, port: settings.port ?? 3306 }),
    user: settings.username ?? undefined,
    password: settings.password ?? undefined,
    database: settings.dbname ?? undefined,
    ssl: settings.ssl
      ? { rejectUnauthorized: settings.ssl === true, verifyIdentity: settings.ssl === true }
      : undefined,
    connectTimeout: settings.timeout * 1000,
    keepAliveInitialDelay: 30_000,
    charset: 'utf8mb4',
    flags: ['-LOCAL_FILES'],
    maxPreparedStatements: CACHE_SIZE,
    rowsAsArray: true,
    dateStrings: true,
    jsonStrings: true,
    supportBigNumbers: true,
    bigNumberStrings: true,
  });
  const link = new MysqlLink(connection, settings.prepared_statements);
  try {
    for (const sql of SESSION) await connection.promise().query(sql);
    return link;
  } catch (error) {
    connection.destroy();
    throw error;
  }
}

type Answer = [ResultSetHeader | unknown[][], FieldPacket[] | undefined];

class MysqlLink implements Link {
  usable = true;
  inTransaction = false;
  readonly #connection: mysql.Connection & { stream?: Socket };
  readonly #keepsStatements: boolean;

  constructor(connection: mysql.Connection, keepsStatements: boolean) {
    this.#connection = connection;
    this.#keepsStatements = keepsStatements;
    const markBroken = (): void => {
      this.usable = false;
    };
    connection.on('error', markBroken).on('end', markBroken);
  }

  async run(statement: Statement, parameters: readonly Parameter[]): Promise<Result> {
    let [answer, fields] = await this.#send(statement, parameters).catch((cause) => {
      const error = translateError(cause);
      if (error instanceof DatabaseConnectionError) this.usable = false;
      throw error;
    });
    // A stored procedure answers with several results, of which the first holds its rows.
    if (Array.isArray(fields?.[0])) [answer, fields] = [(answer as unknown[][][])[0] ?? [], fields[0]];
    if (Array.isArray(answer)) {
      const columns = fields ?? [];
      const names = columns.map(({ name }) => name);
      const rows = toRows(answer, names, columns.map(decoderFor));
      return { rows, affectedRows: /^(?:insert|replace|delete)$/.test(statement.keyword) ? rows.length : 0 };
    }
    this.inTransaction = (answer.serverStatus & IN_TRANSACTION) !== 0;
    return { rows: [], affectedRows: answer.affectedRows, insertId: answer.insertId };
  }

  setIdle(idle: boolean): void {
    if (idle) this.#connection.stream?.unref();
    else this.#connection.stream?.ref();
  }

  async close(): Promise<void> {
    if (this.usable && !this.inTransaction) await this.#connection.promise().end();
    this.#connection.destroy();
  }

  #send({ sql, reusable, compared }: Statement, parameters: readonly Parameter[]): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const isPrepared = reusable || parameters.length > 0;
      const settle = (error: Error | null, ...answer: unknown[]): void => {
        if (error) reject(error);
        else resolve(answer as Answer);
        if (isPrepared && !error && !(reusable && this.#keepsStatements)) this.#connection.unprepare(sql);
      };
      // Parameters always travel apart from the SQL. Some schema statements cannot be prepared, and have none.
      if (isPrepared)
        this.#connection.execute(sql, parameters.map((value, index) => bind(value, compared[index])) as never, settle);
      else this.#connection.query(sql, settle);
    });
  }
}
