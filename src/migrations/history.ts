import { Engine, type Table } from '../database/index.ts';
import { inject } from '../kernel/index.ts';
import { JOURNAL, MIGRATIONS, STORED_VALUES, VERSION_TABLES } from './own-tables.ts';
import { refuse } from './refusal.ts';
import type { Entry } from './sources/entry.ts';

export type Direction = 'up' | 'down';

/** A row of the `migrations` table. */
export interface Executed {
  readonly migration: string;
  readonly type: string;
  readonly batch: number;
  readonly executed_at: Date;
}

/** How far a migration has come that runs step by step. */
export interface Progress {
  readonly direction: Direction;
  /** The checksum of its file at the time. */
  readonly checksum: string;
  /** The digests of the changes that took effect. */
  readonly done: readonly string[];
  /** Changes that were sent as one and not yet recorded, with the fingerprint of these tables, or of all, before it. */
  readonly started?: { readonly changes: readonly string[]; readonly tables?: string[]; readonly fingerprint: string };
}

/** A row of the `sys_migrations` table. */
export interface JournalRow {
  readonly migration: string;
  readonly type: string;
  readonly checksum: string | null;
  readonly digest: string | null;
  readonly progress: Progress | null;
}

/** All that the database knows of its migrations. */
export interface Records {
  /** In the order in which they ran. */
  readonly executed: readonly Executed[];
  readonly journal: readonly JournalRow[];
  /** The numbered scheme's version; 0 without one. */
  readonly version: number;
}

type Key = Pick<Entry, 'name' | 'type'>;

const OF_MIGRATION = 'where migration = ? and type = ?';
const OF_VERSION = "where module = 'db' and name = 'app_db_version'";

/** Reads and writes the records. Reading creates nothing. */
export class History {
  readonly #engine = inject(Engine);

  /** @param numbered Whether to look for the numbered scheme's version. Other apps may have a table of that name. */
  async read(numbered: boolean): Promise<Records> {
    const { inspector, query } = this.#engine;
    const tables = await inspector.tableNames();
    const rows = <Row>(table: Table, columns: string): Promise<Row[]> =>
      tables.includes(table.name)
        ? query<Row>(`select ${columns} from ${table.name} order by ${table.primaryKey}`)
        : Promise.resolve([]);
    const journal = await rows<JournalRow>(JOURNAL, 'migration, type, checksum, digest, progress');
    return {
      executed: await rows<Executed>(MIGRATIONS, 'migration, type, batch, executed_at'),
      journal: journal.map((row) => ({ ...row, progress: row.progress && JSON.parse(String(row.progress)) })),
      version: numbered ? ((await this.#storedVersion())?.version ?? 0) : 0,
    };
  }

  /** Makes the two tables of records, where they are missing. */
  async setUp(): Promise<void> {
    await this.#ensure([MIGRATIONS, JOURNAL]);
  }

  /** Makes a table for the numbered scheme's version, unless there is one. */
  async setUpVersion(): Promise<void> {
    const tables = await this.#engine.inspector.tableNames();
    if (!VERSION_TABLES.some((name) => tables.includes(name))) await this.#ensure([STORED_VALUES]);
  }

  async record({ name, type }: Key, batch: number): Promise<void> {
    const sql = 'insert into migrations (migration, type, batch, executed_at) values (?, ?, ?, ?)';
    await this.#engine.run(sql, [name, type, batch, new Date(Math.floor(Date.now() / 1000) * 1000)]);
  }

  async erase({ name, type }: Key): Promise<void> {
    for (const table of [MIGRATIONS, JOURNAL])
      await this.#engine.run(`delete from ${table.name} ${OF_MIGRATION}`, [name, type]);
  }

  /** Notes what a migration that has run looked like, and that nothing of it is unfinished. */
  async seal(key: Key, checksum: string, digest: string): Promise<void> {
    await this.#journal(key, { checksum, digest, progress: null });
  }

  async saveProgress(key: Key, progress: Progress): Promise<void> {
    const isEmpty = progress.done.length === 0 && !progress.started;
    await this.#journal(key, { progress: isEmpty ? null : JSON.stringify(progress) });
  }

  async setVersion(version: number): Promise<void> {
    const stored = await this.#storedVersion();
    if (stored)
      return void (await this.#engine.run(`update ${stored.table} set value = ? ${OF_VERSION}`, [String(version)]));
    const tables = await this.#engine.inspector.tableNames();
    const table = VERSION_TABLES.find((name) => tables.includes(name));
    await this.#engine.run(`insert into ${table} (module, name, value) values ('db', 'app_db_version', ?)`, [
      String(version),
    ]);
  }

  async #storedVersion(): Promise<{ table: string; version: number } | undefined> {
    const tables = await this.#engine.inspector.tableNames();
    for (const table of VERSION_TABLES.filter((name) => tables.includes(name))) {
      const [row] = await this.#engine.query(`select value from ${table} ${OF_VERSION}`);
      if (!row) continue;
      if (/^\s*\d+\s*$/.test(String(row.value))) return { table, version: Number(row.value) };
      refuse(
        `The app_db_version in ${table} is not a number. Set it to that of the last file in db_scheme/ that has run.`,
      );
    }
    return undefined;
  }

  async #journal(key: Key, values: Record<string, string | null>): Promise<void> {
    // A numbered file and its converted copy are one migration.
    const [name, type] = [key.name, key.type === 'numbered' ? 'app' : key.type];
    const [columns, parameters] = [Object.keys(values), [...Object.values(values), name, type]];
    const update = `update sys_migrations set ${columns.map((column) => `${column} = ?`).join(', ')} ${OF_MIGRATION}`;
    if ((await this.#engine.run(update, parameters)).affectedRows > 0) return;
    const insert = `insert into sys_migrations (${columns.join(', ')}, migration, type) values (${parameters.map(() => '?').join(', ')})`;
    await this.#engine.run(insert, parameters);
  }

  async #ensure(wanted: readonly Table[]): Promise<void> {
    const { inspector, dialect, query } = this.#engine;
    const tables = await inspector.tableNames();
    for (const table of wanted.filter(({ name }) => !tables.includes(name))) {
      const statements = await (await dialect.schemaSql(query, false)).createTable(table);
      const create = async (): Promise<void> => {
        for (const statement of statements) await query(String(statement));
      };
      await (dialect.transactionalDdl ? this.#engine.transaction(create) : create());
    }
  }
}
