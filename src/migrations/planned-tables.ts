import { Engine } from '../database/index.ts';
import { inject } from '../kernel/index.ts';
import { readAction } from './actions/action.ts';
import { foresee } from './changes/apply.ts';
import type { Schema } from './changes/schema.ts';
import { readLedger } from './ledger.ts';
import { Migrator } from './migrator.ts';
import { validate } from './plan.ts';
import { requireOwnTable } from './read-migration.ts';
import { refuse } from './refusal.ts';

const afterPending = async (): Promise<Schema> =>
  validate(inject(Engine), await inject(Migrator).plan(await readLedger()));

/** Whether there can be such a table once the pending migrations have run. */
export async function mayHaveTable(name: string): Promise<boolean> {
  const schema = await afterPending();
  return Boolean((await schema.find(name)) ?? schema.doubtOn(name));
}

/** Refuses a `create_table` action that would fail, or be warned of, after the pending migrations. `place` names it. */
export async function checkNewTable(action: unknown, place: string): Promise<void> {
  const changes = await readAction(action, { dialect: inject(Engine).dialect, fromMysql: false, warn: refuse });
  const schema = await afterPending();
  for (const change of changes) {
    requireOwnTable(change);
    await foresee(schema, { change, place });
  }
}
