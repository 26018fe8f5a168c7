import { ConfigService } from '../config/index.ts';
import { Engine } from '../database/index.ts';
import { inject, KeelsonError } from '../kernel/index.ts';
import { lint } from './check/lint.ts';
import { History } from './history.ts';
import { type Ledger, readLedger } from './ledger.ts';
import { type Plan, planFor, validate } from './plan.ts';
import { type Preview, preview } from './preview.ts';
import { readMigrations } from './read-migration.ts';
import { refuse } from './refusal.ts';
import { Runner } from './runner.ts';
import { versionOf } from './sources/numbered-files.ts';
import { migrationStatus } from './status.ts';
import { type Report, withMigrationLock } from './with-lock.ts';

const STAMP_LENGTH = '2026_01_31_120000'.length;

export interface MigrateOptions {
  readonly report?: Report;
  /** Leaves the app's own migrations pending. */
  readonly frameworkOnly?: boolean;
  /** Stops before a migration that has no actions yet. */
  readonly holdEmpty?: boolean;
  /** Stops before a migration that would destroy data which this database has, unless it allows `data_loss`. */
  readonly holdLosses?: boolean;
  /** Stops before the first migration that is not among these. */
  readonly only?: readonly string[];
}

/** Brings the database up to date. */
export class Migrator {
  /** Whether `requireUpToDate` has passed. */
  isUpToDate = false;
  readonly #engine = inject(Engine);
  readonly #history = inject(History);
  readonly #required = inject(ConfigService).get('versions.required_app_db');
  #held: string | undefined;

  /** Refuses to go on unless the database is what the code expects. No migration file is opened for this. */
  async requireUpToDate(): Promise<void> {
    const ledger = await readLedger(this.#required !== null);
    requireSoundHistory(ledger);
    const names = ledger.pending.map(({ name, type, entry }) => (type === 'numbered' ? entry.file : name));
    if (names.length > 0 && names[0] !== this.#held) {
      throw new KeelsonError(
        'migrations_pending',
        `These migrations have not run:\n  ${names.join('\n  ')}\nRun them with the command db:migrate.`,
      );
    }
    if (this.#required !== null && this.#required !== ledger.version) {
      const message = `versions.required_app_db is ${this.#required}, and the database is at ${ledger.version}. Set it to the number of the last file in db_scheme/, or remove it if those are converted.`;
      throw new KeelsonError('scheme_version_mismatch', message);
    }
    this.isUpToDate = true;
  }

  /** The pending migrations, read and ready to be validated. */
  async plan(
    ledger: Ledger,
    { report = () => {}, frameworkOnly, holdEmpty, holdLosses, only }: MigrateOptions = {},
  ): Promise<Plan[]> {
    requireSoundHistory(ledger);
    requireNoRename(ledger);
    const waiting = inRunningOrder(ledger).filter(({ type }) => !frameworkOnly || type === 'framework');
    const end = only ? waiting.findIndex(({ name }) => !only.includes(name)) : -1;
    const items = end < 0 ? waiting : waiting.slice(0, end);
    const plans: Plan[] = [];
    for (const [index, migration] of (
      await readMigrations(
        items.map(({ entry }) => entry),
        this.#engine.dialect,
      )
    ).entries()) {
      if (holdEmpty && migration.isBlank) {
        report(`${migration.entry.file} has no actions yet. It runs when it has some.`);
        this.#held = migration.entry.name;
        break;
      }
      for (const warning of migration.warnings) report(`Warning: ${warning}`);
      plans.push(await planFor(this.#engine, migration, 'up', migration.up, items[index]?.journal?.progress));
    }
    return holdLosses ? this.#upToFirstLoss(plans, report) : plans;
  }

  async #upToFirstLoss(plans: Plan[], report: Report): Promise<Plan[]> {
    const findings = await lint(this.#engine, plans);
    const loss = findings.find(({ code, evidence }) => code === 'data_loss' && evidence === 'has rows');
    if (!loss) return plans;
    const index = plans.findIndex(({ steps }) => steps.some(({ place }) => place === loss.place));
    report(`Warning: ${loss.place}: ${loss.message} It waits until you run db:migrate.`);
    this.#held = plans[index]?.migration.entry.name;
    return plans.slice(0, index);
  }

  /** The names of the pending migrations, in the order in which they would run. */
  async pending(): Promise<string[]> {
    return inRunningOrder(await readLedger()).map(({ name }) => name);
  }

  /** The SQL that `migrate` would run. Nothing is changed or created. */
  async preview(options: MigrateOptions = {}): Promise<Preview[]> {
    return preview(this.#engine, await this.plan(await readLedger(), options));
  }

  /** Checks all pending migrations, runs them, and returns their names. */
  async migrate(options: MigrateOptions = {}): Promise<string[]> {
    const { report = () => {} } = options;
    const first = await readLedger();
    for (const { name } of (await migrationStatus(first)).filter(({ state }) => state === 'edited')) {
      report(
        `Warning: ${name} was edited after it ran, and the edit has no effect. Put it in a new migration, or roll back before editing.`,
      );
    }
    if (first.pending.length === 0 && first.unfinished.length === 0) return [];
    return withMigrationLock(this.#engine, report, async () => {
      const ledger = await readLedger();
      const plans = await this.plan(ledger, options);
      if (plans.length === 0) return [];
      await validate(this.#engine, plans);
      const appBatch = ledger.nextBatch + Number(plans.some(({ migration }) => migration.entry.type === 'framework'));
      await Runner.use(async (runner) => {
        for (const plan of plans) {
          const { entry, digest } = plan.migration;
          report(`${plan.done > 0 ? 'Resuming' : 'Migrating'} ${entry.type === 'numbered' ? entry.file : entry.name}`);
          const record = async (): Promise<void> => {
            if (entry.type === 'numbered') await this.#history.setVersion(versionOf(entry.name) ?? 0);
            else await this.#history.record(entry, entry.type === 'app' ? appBatch : ledger.nextBatch);
            await this.#history.seal(entry, entry.checksum(), digest);
          };
          await runner.run(plan, record, entry.type === 'numbered' ? () => this.#history.setUpVersion() : undefined);
        }
      });
      return plans.map(({ migration }) => migration.entry.name);
    });
  }
}

/** One that stopped midway goes on first: the others were not written for the state that it left. */
const inRunningOrder = ({ pending }: Ledger): Ledger['pending'] =>
  pending.toSorted((a, b) => Number(!a.journal?.progress) - Number(!b.journal?.progress));

function requireSoundHistory({ unfinished }: Ledger): void {
  for (const { name, entry, journal } of unfinished) {
    if (journal?.progress?.direction === 'down')
      refuse(`The rollback of ${name} stopped midway. Finish it with: db:rollback --steps 1`);
    if (!entry)
      refuse(
        `${name} stopped midway, and its file is gone. Put the file back, or undo its work and delete its row in sys_migrations.`,
      );
  }
}

/** A migration is known by its name, so a renamed one would run a second time. */
function requireNoRename({ items, pending }: Ledger): void {
  for (const { name, journal } of items.filter(({ entry }) => !entry)) {
    const twin = pending.find(
      ({ entry }) =>
        entry.checksum() === journal?.checksum || entry.name.slice(0, STAMP_LENGTH) === name.slice(0, STAMP_LENGTH),
    );
    if (twin && !versionOf(name)) {
      refuse(
        `${twin.entry.file} looks like ${name} under a new name, and that has run. Give it its old name back. If it is another migration, put the missing file back.`,
      );
    }
  }
}
