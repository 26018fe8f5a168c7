import { Engine, type Table, TableCatalog } from '../database/index.ts';
import { AppFolder, inject, KeelsonError, messageOf } from '../kernel/index.ts';
import { tableFrom } from './actions/create-table.ts';
import { History } from './history.ts';
import { readActions } from './migration.ts';
import { findMigrations, type MigrationFile } from './migration-files.ts';
import { at } from './refusal.ts';
import { withMigrationLock } from './with-lock.ts';

export interface MigrationStatus {
  readonly name: string;
  readonly state: 'executed' | 'pending' | 'missing';
  readonly batch: number | null;
  readonly executedAt: Date | null;
}

export interface MigrateOptions {
  /** Takes a line of progress for a person. */
  readonly report?: (line: string) => void;
  /** Stops before a migration that has no actions yet. */
  readonly holdEmpty?: boolean;
}

interface Plan extends MigrationFile {
  readonly tables: Table[];
}

/** Runs the app's migrations. */
export class Migrator {
  readonly #engine = inject(Engine);
  readonly #folder = inject(AppFolder);
  readonly #history = inject(History);
  readonly #catalog = inject(TableCatalog);
  #held: string | undefined;

  async status(): Promise<MigrationStatus[]> {
    const files = new Set(findMigrations(this.#folder).map(({ name }) => name));
    const executed = (await this.#history.read()).map(({ migration: name, batch, executed_at }): MigrationStatus => {
      return { name, state: files.delete(name) ? 'executed' : 'missing', batch, executedAt: executed_at };
    });
    return [
      ...executed,
      ...[...files].map((name) => ({ name, state: 'pending' as const, batch: null, executedAt: null })),
    ];
  }

  /** The migrations that have not run. None of their files is opened. */
  async pending(): Promise<MigrationFile[]> {
    const executed = new Set((await this.#history.read()).map(({ migration }) => migration));
    return findMigrations(this.#folder).filter(({ name }) => !executed.has(name));
  }

  /** Refuses to go on while a migration is pending, unless `migrate` was told to hold it back. */
  async requireNonePending(): Promise<void> {
    const names = (await this.pending()).map(({ name }) => name);
    if (names.length === 0 || names[0] === this.#held) return;
    const message = `These migrations have not run:\n  ${names.join('\n  ')}\nRun them with: keelson db:migrate`;
    throw new KeelsonError('migrations_pending', message);
  }

  /** Checks all pending migrations, runs them as one batch, and returns their names. */
  async migrate({ report = () => {}, holdEmpty = false }: MigrateOptions = {}): Promise<string[]> {
    if ((await this.pending()).length === 0) return [];
    const onWait = (): void => report('Waiting for another process to finish migrating.');
    return withMigrationLock(this.#engine, onWait, async () => {
      const plans = await this.#plan(report, holdEmpty);
      const sql = await this.#engine.dialect.schemaSql(this.#engine.query);
      await this.#atomically(async () => this.#run(await this.#history.setUp(sql)));
      const batch = Math.max(0, ...(await this.#history.read()).map((row) => row.batch)) + 1;
      for (const { name, file, tables } of plans) {
        await this.#atomically(async () => {
          for (const [index, table] of tables.entries()) {
            await this.#run(sql.createTable(table)).catch((cause) => {
              throw new KeelsonError('migration_failed', `${file}, action ${index + 1}: ${messageOf(cause)}`, {
                cause,
              });
            });
          }
          await this.#history.record(name, batch);
        }).finally(() => this.#catalog.forget());
        report(`Migrated ${name}`);
      }
      return plans.map(({ name }) => name);
    });
  }

  async #plan(report: (line: string) => void, holdEmpty: boolean): Promise<Plan[]> {
    const plans: Plan[] = [];
    for (const { name, file } of await this.pending()) {
      const tables = readActions(file, (await this.#folder.import(file)).default).map((action, index) => {
        const place = `${file}, action ${index + 1}`;
        return at(place, () => tableFrom(action, (warning) => report(`Warning: ${place}: ${warning}`)));
      });
      if (holdEmpty && tables.length === 0) {
        report(`${file} has no actions yet. It runs when it has some.`);
        this.#held = name;
        break;
      }
      plans.push({ name, file, tables });
    }
    return plans;
  }

  async #run(statements: string[]): Promise<void> {
    for (const statement of statements) await this.#engine.run(statement);
  }

  #atomically(work: () => Promise<void>): Promise<void> {
    return this.#engine.dialect.transactionalDdl ? this.#engine.transaction(work) : work();
  }
}
