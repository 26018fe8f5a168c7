import { type Engine, tablesIn } from '../database/index.ts';
import { inject, Tasks } from '../kernel/index.ts';
import { foresee } from './changes/apply.ts';
import type { Step } from './changes/change.ts';
import type { Effect } from './changes/effect.ts';
import { Schema } from './changes/schema.ts';
import { missingColumn } from './changes/triggers.ts';
import { digest } from './digest.ts';
import type { Direction, Progress } from './history.ts';
import type { LoadedMigration } from './read-migration.ts';
import { at, refuse } from './refusal.ts';
import { requireResumable } from './session-state.ts';

/** A migration on its way in one direction. */
export interface Plan {
  readonly migration: LoadedMigration;
  readonly direction: Direction;
  readonly steps: readonly Step[];
  /** How many of the steps took effect in an earlier run. */
  readonly done: number;
}

/** A hash of these tables as the database has them now, or of its whole schema. */
export async function fingerprint({ inspector }: Engine, tables: readonly string[] | undefined): Promise<string> {
  const parts: unknown[] = tables ? [] : [await inspector.otherObjects()];
  for (const name of tables ?? (await inspector.tableNames())) parts.push(await inspector.table(name));
  return digest(parts);
}

/** The changes that have taken effect. One that was sent and never recorded has if the schema has moved since. */
export async function changesDone(engine: Engine, { done, started }: Progress): Promise<readonly string[]> {
  return started && started.fingerprint !== (await fingerprint(engine, started.tables))
    ? [...done, ...started.changes]
    : done;
}

/** Plans a migration, from where an earlier run left off. What that run did must still be what the file says. */
export async function planFor(
  engine: Engine,
  migration: LoadedMigration,
  direction: Direction,
  steps: readonly Step[],
  progress?: Progress | null,
): Promise<Plan> {
  const done = progress ? await changesDone(engine, progress) : [];
  const edited =
    progress?.checksum === migration.entry.checksum()
      ? -1
      : done.findIndex((change, index) => change !== digest(steps[index]?.change));
  if (edited >= 0) {
    refuse(
      `${steps[edited]?.place ?? migration.entry.file} is not the action that took effect in an earlier run, which stopped midway. ` +
        'Put that action back as it was, and make further changes in the actions after it.',
    );
  }
  requireResumable(steps, done.length, engine.dialect);
  return { migration, direction, steps, done: done.length };
}

/** Takes each step with its effect; without one, the step can be judged only when its turn comes. */
export type StepVisitor = (step: Step, effect: Effect | undefined, plan: Plan) => Promise<void>;

/** Checks every step that is still to run against the live schema, as the steps before it will have left that. Gives the outcome. */
export async function validate(engine: Engine, plans: readonly Plan[], visit?: StepVisitor): Promise<Schema> {
  const schema = new Schema(engine.dialect, engine.inspector);
  const lostColumns = new Map<string, string>();
  const lostTables = new Map<string, string>();
  for (const plan of plans) {
    for (const step of plan.steps.slice(plan.done)) {
      const { change, place } = step;
      if (change.kind === 'task') await at(place, () => inject(Tasks).get(change.name));
      if (change.kind === 'drop_column' || change.kind === 'rename_column')
        lostColumns.set(change.name.toLowerCase(), place);
      if (change.kind === 'drop_table' || change.kind === 'rename_table') lostTables.set(change.table, place);
      const effect = await foresee(schema, step);
      await visit?.(step, effect, plan);
    }
  }
  // Only at the end, since a trigger is often replaced after the column or table that it uses.
  for (const table of lostColumns.size + lostTables.size > 0 ? await schema.withTriggers() : []) {
    for (const trigger of schema.doubtOn(table.name) ? [] : table.triggers) {
      const stillUses = (place: string | undefined, name: string): void => {
        if (place) refuse(`${place}: the trigger "${trigger.name}" still uses "${name}". Drop it, and create it anew`);
      };
      const column = missingColumn(schema, table, trigger) ?? '';
      stillUses(lostColumns.get(column.toLowerCase()), column);
      for (const name of tablesIn(trigger, engine.dialect.lexicon)) {
        if (lostTables.has(name) && !schema.doubtOn(name) && !(await schema.find(name)))
          stillUses(lostTables.get(name), name);
      }
    }
  }
  return schema;
}
