import type { Engine } from '../database/index.ts';
import { foresee } from './changes/apply.ts';
import type { Step } from './changes/change.ts';
import type { Effect } from './changes/effect.ts';
import { Schema } from './changes/schema.ts';
import type { Item, Ledger } from './ledger.ts';
import { changesDone } from './plan.ts';
import { type LoadedMigration, readMigrations } from './read-migration.ts';

/** A migration that has run, with what each of its steps did to the schema, where that is certain. */
export interface Past {
  readonly migration: LoadedMigration;
  readonly steps: readonly (Step & { readonly effect: Effect | undefined })[];
}

/** The schema that the migrations describe, as far as they have run. It is computed from their files alone. */
export async function intendedSchema(
  engine: Engine,
  ledger: Ledger,
): Promise<{ schema: Schema; past: Map<Item, Past> }> {
  const items = ledger.items.filter(({ hasRun, journal }) => hasRun || journal?.progress);
  const loaded = await readMigrations(
    items.flatMap(({ entry }) => entry ?? []),
    engine.dialect,
  );
  const migrations = new Map(loaded.map((migration) => [migration.entry, migration]));
  const schema = new Schema(engine.dialect);
  const past = new Map<Item, Past>();
  for (const item of items) {
    const migration = item.entry && migrations.get(item.entry);
    if (!migration) {
      schema.doubt(
        schema.tables.map(({ name }) => name),
        `${item.name}, whose file is missing`,
      );
      continue;
    }
    const count =
      !item.hasRun && item.journal?.progress ? (await changesDone(engine, item.journal.progress)).length : undefined;
    const steps: Past['steps'][number][] = [];
    for (const step of migration.up.slice(0, count)) {
      const isCertain = !('table' in step.change && schema.doubtOn(step.change.table));
      const effect = await foresee(schema, step);
      steps.push({ ...step, effect: isCertain ? effect : undefined });
    }
    past.set(item, { migration, steps });
  }
  return { schema, past };
}
