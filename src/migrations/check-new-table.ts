import { Engine } from '../database/index.ts';
import { inject } from '../kernel/index.ts';
import { readAction } from './actions/action.ts';
import { applyChange } from './changes/apply.ts';
import { Schema } from './changes/schema.ts';
import { requireOwnTable } from './read-migration.ts';
import { refuse } from './refusal.ts';

/** Refuses a `create_table` action that would fail, or be warned of, whatever other tables there are. */
export async function checkNewTable(action: unknown): Promise<void> {
  const { dialect } = inject(Engine);
  for (const change of await readAction(action, { dialect, fromMysql: false, warn: refuse })) {
    requireOwnTable(change);
    if (change.kind === 'create_table')
      await applyChange(new Schema(dialect), { ...change, definition: { ...change.definition, foreignKeys: [] } });
  }
}
