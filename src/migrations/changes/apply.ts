import { codeOf } from '../../kernel/index.ts';
import { placeOf } from '../refusal.ts';
import type { Change, ChangeOf, Step } from './change.ts';
import { addColumn, dropColumn, modifyColumn, renameColumn } from './columns.ts';
import { addForeignKey, addIndex, dropForeignKey, dropIndex } from './constraints.ts';
import { type Effect, NO_EFFECT } from './effect.ts';
import { namesIn, runSql, sqlScope } from './raw-sql.ts';
import { deleteRow, insertRow } from './rows.ts';
import type { Schema } from './schema.ts';
import { createTable, dropTable, renameTable } from './tables.ts';
import { createTrigger, dropTrigger } from './triggers.ts';

const APPLIERS: { [Kind in Change['kind']]: (schema: Schema, change: ChangeOf<Kind>) => Promise<Effect> } = {
  create_table: createTable,
  drop_table: dropTable,
  rename_table: renameTable,
  add_column: addColumn,
  drop_column: dropColumn,
  rename_column: renameColumn,
  modify_column: modifyColumn,
  add_index: addIndex,
  drop_index: dropIndex,
  add_foreign_key: addForeignKey,
  drop_foreign_key: dropForeignKey,
  create_trigger: createTrigger,
  drop_trigger: dropTrigger,
  insert_row: insertRow,
  delete_row: deleteRow,
  sql: runSql,
  task: async () => NO_EFFECT,
};

/** Checks a change against the schema, and makes it there. */
export function applyChange(schema: Schema, change: Change): Promise<Effect> {
  return APPLIERS[change.kind](schema, change as never);
}

/** The names whose state decides whether a change is possible, starting with those that it changes. */
function subjectsOf(change: Change): { changed: string[]; consulted: string[] } {
  if (change.kind === 'sql' || change.kind === 'task') return { changed: [], consulted: [] };
  if (change.kind === 'drop_trigger') return { changed: [], consulted: [change.name] };
  const keys =
    change.kind === 'create_table' ? change.definition.foreignKeys : 'key' in change && change.key ? [change.key] : [];
  const changed = [
    change.table,
    ...(change.kind === 'rename_table' ? [change.to] : []),
    ...('trigger' in change ? [change.trigger.name] : []),
  ];
  const consulted = [...changed, ...keys.map(({ foreignTable }) => foreignTable)];
  return { changed: change.kind === 'insert_row' || change.kind === 'delete_row' ? [] : changed, consulted };
}

/**
 * Follows a step without a database changing. Where earlier SQL or a task may have made a refused change possible,
 * there is no verdict and no effect, and the change's own tables are in doubt from then on.
 */
export async function foresee(schema: Schema, { change, place }: Step): Promise<Effect | undefined> {
  try {
    const effect = await applyChange(schema, change);
    if (change.kind === 'sql' && (sqlScope(change, schema.dialect) === 'tables' || /^create\s+temp/i.test(change.sql)))
      schema.doubt(namesIn(change, schema.dialect), place);
    // A task that has run is taken to have changed rows only, or nothing could be known after it.
    if (change.kind === 'task' && !schema.isPartial) schema.doubt(undefined, place);
    return effect;
  } catch (error) {
    const { changed, consulted } = subjectsOf(change);
    const doubt = consulted.map((name) => schema.doubtOn(name)).find(Boolean) ?? (schema.isPartial ? place : undefined);
    if (codeOf(error) !== 'migration_invalid' || !doubt) throw placeOf(place, error);
    schema.doubt(changed, doubt);
    return undefined;
  }
}
