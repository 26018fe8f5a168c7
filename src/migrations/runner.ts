import { ConfigService } from '../config/index.ts';
import { type Dialect, Engine, type SchemaSql, TableCatalog } from '../database/index.ts';
import { codeOf, inject, KeelsonError, messageOf, Tasks } from '../kernel/index.ts';
import { applyChange } from './changes/apply.ts';
import type { Change, Step } from './changes/change.ts';
import type { Sql } from './changes/effect.ts';
import { sqlScope } from './changes/raw-sql.ts';
import { columnOf, Schema } from './changes/schema.ts';
import { digest } from './digest.ts';
import { History, type Progress } from './history.ts';
import { describeMisfits } from './misfits.ts';
import { fingerprint, type Plan } from './plan.ts';

function scopeOf(change: Change, dialect: Dialect): ReturnType<typeof sqlScope> | 'new objects' {
  if (change.kind === 'sql') return sqlScope(change, dialect);
  if (/^(?:insert_row|delete_row|task)$/.test(change.kind)) return 'rows';
  return /^(?:create_table|add_index|create_trigger|drop_trigger)$/.test(change.kind) ? 'new objects' : 'tables';
}

const isConcurrent = (change: Change): boolean => change.kind === 'add_index' && change.concurrently === true;

/** Runs plans against the database. It must be used while the migration lock is held. */
export class Runner {
  readonly #engine = inject(Engine);
  readonly #history = inject(History);
  readonly #catalog = inject(TableCatalog);
  readonly #sql: SchemaSql;

  private constructor(sql: SchemaSql) {
    this.#sql = sql;
  }

  static async start(): Promise<Runner> {
    const { dialect, query } = inject(Engine);
    const sql = await dialect.schemaSql(query, false);
    for (const statement of sql.session(inject(ConfigService).get('migrations.lock_timeout'))) await query(statement);
    await inject(History).setUp();
    return new Runner(sql);
  }

  /**
   * Runs the steps, and then `record` in a transaction; the same one, where the database allows. `prepare` comes
   * before `record`, and may change the schema.
   */
  async run(plan: Plan, record: () => Promise<void>, prepare?: () => Promise<void>): Promise<void> {
    const { dialect } = this.#engine;
    const changes = plan.steps.map(({ change }) => change);
    const isAtomic =
      dialect.transactionalDdl && plan.migration.transaction && plan.done === 0 && !changes.some(isConcurrent);
    const work = async (): Promise<void> => {
      if (!isAtomic) {
        await this.#stepByStep(plan);
        await prepare?.();
        return this.#engine.transaction(record);
      }
      await this.#engine.transaction(async () => {
        for (const step of plan.steps) {
          await this.#execute(step.change).catch((cause) =>
            Promise.reject(failure(step, cause, 'Nothing of this migration was applied.')),
          );
        }
        await prepare?.();
        await record();
      });
    };
    const alters = changes.some((change) => scopeOf(change, dialect) === 'tables');
    await (alters && this.#sql.whileAltering ? this.#sql.whileAltering(work) : work()).finally(() =>
      this.#catalog.forget(),
    );
  }

  async #stepByStep({ migration, direction, steps, done }: Plan): Promise<void> {
    const { dialect } = this.#engine;
    const digests = steps.map(({ change }) => digest(change));
    const save = (count: number, started?: Progress['started']): Promise<void> =>
      this.#history.saveProgress(migration.entry, {
        direction,
        checksum: migration.entry.checksum(),
        done: digests.slice(0, count),
        started,
      });
    if (done > 0) await save(done);

    for (const [index, step] of steps.entries()) {
      const { change } = step;
      const scope = scopeOf(change, dialect);
      // A setting lasts only as long as its connection, so it is made again.
      if (index < done && scope !== 'session') continue;
      const isFree = !migration.transaction && (change.kind === 'task' || (change.kind === 'sql' && scope !== 'rows'));
      const commitsWithRecord = !isFree && (scope === 'rows' || (dialect.transactionalDdl && !isConcurrent(change)));
      const finish = async (): Promise<void> => {
        await this.#execute(change);
        await save(Math.max(done, index + 1));
      };
      try {
        if (commitsWithRecord) await this.#engine.transaction(finish);
        else if (scope === 'session' || scope === 'rows') await finish();
        else {
          const tables = 'table' in change ? [change.table] : undefined;
          await save(index, { change: digest(change), tables, fingerprint: await fingerprint(this.#engine, tables) });
          await finish();
        }
      } catch (cause) {
        // After a lost connection nobody knows whether the statement took effect, and the next run finds out.
        if (codeOf(cause) !== 'database_unavailable') await save(Math.max(done, index));
        throw failure(step, cause, describeProgress(steps, index));
      }
    }
  }

  async #execute(change: Change): Promise<void> {
    const { dialect, inspector, query } = this.#engine;
    const effect = await applyChange(new Schema(dialect, inspector), change);
    if (change.kind === 'modify_column' && effect.before) {
      const misfits = await describeMisfits(
        this.#engine,
        effect.before,
        columnOf(effect.before, change.column.name),
        change.column,
      );
      if (misfits) throw new Error(`${misfits}. Update such rows first.`);
    }
    const work = async (): Promise<void> => {
      for (const statement of await effect.statements(this.#sql)) await this.#send(statement);
      if (change.kind !== 'task') return;
      this.#catalog.forget();
      await (await inject(Tasks).get(change.name)).run();
    };
    await (scopeOf(change, dialect) === 'rows' && this.#sql.whileWriting ? this.#sql.whileWriting(work) : work());
    const serial = effect.insertsInto?.columns.find(({ autoIncrement }) => autoIncrement);
    if (effect.insertsInto && serial) await dialect.advanceId?.(query, effect.insertsInto.name, serial.name);
  }

  async #send(statement: Sql): Promise<void> {
    if (typeof statement === 'string') await this.#engine.run(statement);
    else if ('parameters' in statement) await this.#engine.run(statement.sql, statement.parameters);
    else if ((await this.#engine.query(statement.sql)).length > 0) throw new Error(statement.refusal);
  }
}

function describeProgress(steps: readonly Step[], failed: number): string {
  if (failed === 0) return 'Nothing of this migration was applied.';
  const place = steps[failed]?.place;
  const before = [
    ...new Set(
      steps
        .slice(0, failed)
        .map((step) => (step.place === place ? 'the first part of this action' : step.place.replace(/^.*, /, ''))),
    ),
  ];
  return `What took effect and stays: ${before.join(', ')}. Mend the cause and run the command again; it resumes here.`;
}

function failure({ place }: Step, cause: unknown, consequence: string): KeelsonError {
  const hint =
    codeOf(cause) === 'database_busy'
      ? ' Another connection holds the table; see the setting migrations.lock_timeout.'
      : '';
  return new KeelsonError('migration_failed', `${place}: ${messageOf(cause)}${hint}\n${consequence}`, { cause });
}
