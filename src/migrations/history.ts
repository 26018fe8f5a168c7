import { Engine, NOW, type SchemaSql, type Table } from '../database/index.ts';
import { inject } from '../kernel/index.ts';
import { ID_COLUMN } from './actions/create-table.ts';

/** A row of the `migrations` table. */
export interface Executed {
  readonly migration: string;
  readonly batch: number;
  readonly executed_at: Date;
}

const MIGRATIONS: Table = {
  name: 'migrations',
  columns: [
    ID_COLUMN,
    { name: 'migration', type: 'varchar', size: 255, nullable: false },
    { name: 'type', type: 'varchar', size: 20, nullable: false },
    { name: 'batch', type: 'int', nullable: false },
    { name: 'executed_at', type: 'datetime', nullable: false, default: { expression: NOW } },
  ],
  primaryKey: ['id'],
  indexes: [{ name: 'unique_migrations_migration_type', columns: ['migration', 'type'], unique: true }],
  foreignKeys: [],
};

/** The record of which migrations have run. */
export class History {
  readonly #engine = inject(Engine);

  /** In the order in which they ran. Reading creates nothing. */
  async read(): Promise<Executed[]> {
    if (!(await this.#exists())) return [];
    return this.#engine.query("select migration, batch, executed_at from migrations where type = 'app' order by id");
  }

  /** The statements that make the table, if it is missing. */
  async setUp(sql: SchemaSql): Promise<string[]> {
    return (await this.#exists()) ? [] : sql.createTable(MIGRATIONS);
  }

  async record(name: string, batch: number): Promise<void> {
    await this.#engine.run("insert into migrations (migration, type, batch) values (?, 'app', ?)", [name, batch]);
  }

  async #exists(): Promise<boolean> {
    return (await this.#engine.inspector.tableNames()).includes(MIGRATIONS.name);
  }
}
