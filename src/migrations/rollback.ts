import { Engine } from '../database/index.ts';
import { inject, KeelsonError } from '../kernel/index.ts';
import type { Step } from './changes/change.ts';
import { invert } from './changes/invert.ts';
import { lint } from './check/lint.ts';
import { History } from './history.ts';
import { intendedSchema, type Past } from './intended-schema.ts';
import { type Item, type Ledger, readLedger } from './ledger.ts';
import { type Plan, planFor } from './plan.ts';
import { type Preview, preview } from './preview.ts';
import { Runner } from './runner.ts';
import { versionOf } from './sources/numbered-files.ts';
import { migrationStatus } from './status.ts';
import { type Report, withMigrationLock } from './with-lock.ts';

export interface RollbackOptions {
  /** How many migrations to take back. By default those of the last batch. */
  readonly steps?: number;
  /** Lets a migration with an empty `down` be marked as not run, though nothing is undone. */
  readonly allowEmpty?: boolean;
  readonly report?: Report;
  /** Is asked before data is destroyed, or where it cannot be brought back. Without it the answer is no. */
  readonly confirm?: (warnings: readonly string[]) => Promise<boolean>;
}

interface Outlook {
  readonly plans: Plan[];
  readonly warnings: string[];
}

function decline(reason: string): never {
  throw new KeelsonError('rollback_refused', `${reason}\nNothing was rolled back.`);
}

function chosen(ledger: Ledger, steps: number | undefined): Item[] {
  const halfway = ledger.unfinished.find(({ hasRun }) => !hasRun);
  if (halfway)
    decline(
      `${halfway.name} stopped midway. Finish it with db:migrate, or cut its file down to the actions that took effect.`,
    );
  const newestFirst = ledger.items.filter(({ type, record }) => type === 'app' && record).reverse();
  return steps === undefined
    ? newestFirst.filter(({ record }) => record?.batch === newestFirst[0]?.record?.batch)
    : newestFirst.slice(0, steps);
}

function derive({ steps }: Past, warnings: string[]): Step[] {
  return steps.toReversed().flatMap(({ change, place, effect }) => {
    const inverse = invert(change, effect);
    if ('impossible' in inverse)
      decline(`${place} cannot be undone: ${inverse.impossible}. Give the migration a down.`);
    if (inverse.lost) warnings.push(`${place}: ${inverse.lost}`);
    return inverse.changes.map((undo) => ({ change: undo, place: place.replace(/action \d+$/, 'undoing $&') }));
  });
}

async function lookAhead(
  engine: Engine,
  ledger: Ledger,
  { steps: count, allowEmpty }: RollbackOptions,
): Promise<Outlook> {
  const outlook: Outlook = { plans: [], warnings: [] };
  const items = chosen(ledger, count);
  if (items.length === 0) return outlook;
  const { past } = await intendedSchema(engine, ledger);
  const edited = (await migrationStatus(ledger)).filter(({ state }) => state === 'edited').map(({ name }) => name);
  for (const item of items) {
    const known = past.get(item) ?? decline(`The file of ${item.name} is missing. Put it back.`);
    const { migration } = known;
    const { file } = migration.entry;
    const written = await migration.down();
    if (!written && edited.includes(item.name))
      decline(
        `${file} was edited after it ran, so no way back can be derived from it. Undo the edit, or give it a down.`,
      );
    if (written?.length === 0 && migration.up.length > 0 && !allowEmpty) {
      decline(
        `${file} has an empty down, which undoes nothing. Remove the down to have one derived, or pass --allow-empty to only mark the migration as not run.`,
      );
    }
    outlook.plans.push(
      await planFor(engine, migration, 'down', written ?? derive(known, outlook.warnings), item.journal?.progress),
    );
  }
  for (const { code, place, message, evidence } of await lint(engine, outlook.plans)) {
    if (evidence === 'will fail') decline(`${place}: ${message}`);
    if (evidence === 'may fail') outlook.warnings.push(`${place} fails unless an earlier step mends this: ${message}`);
    if (code === 'data_loss' && evidence === 'has rows') outlook.warnings.push(`${place}: ${message}`);
  }
  return outlook;
}

/** The SQL of a rollback, and what it would warn of. Nothing is changed. */
export async function previewRollback(
  options: RollbackOptions = {},
): Promise<{ migrations: Preview[]; warnings: string[] }> {
  const engine = inject(Engine);
  const { plans, warnings } = await lookAhead(engine, await readLedger(), options);
  return { migrations: await preview(engine, plans), warnings };
}

/** Takes back the app's latest migrations, newest first, and returns their names. */
export function rollBack(options: RollbackOptions = {}): Promise<string[]> {
  const { report = () => {}, confirm } = options;
  const [engine, history] = [inject(Engine), inject(History)];
  return withMigrationLock(engine, report, async () => {
    const ledger = await readLedger();
    const { plans, warnings } = await lookAhead(engine, ledger, options);
    if (plans.length === 0) return [];
    if (warnings.length > 0 && !(await confirm?.(warnings)))
      decline('This rollback needs confirming. Read the warnings, and pass --yes.');
    await Runner.use(async (runner) => {
      for (const plan of plans) {
        const { entry } = plan.migration;
        report(`Rolling back ${entry.name}`);
        await runner.run(plan, async () => {
          await history.erase(entry);
          // Or the stored version would go on saying that a converted file has run.
          const version = versionOf(entry.name) ?? Infinity;
          if (version <= ledger.records.version) await history.setVersion(version - 1);
        });
      }
    });
    return plans.map(({ migration }) => migration.entry.name);
  });
}
