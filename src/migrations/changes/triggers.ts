import { rowFieldsIn, type Table, type Trigger } from '../../database/index.ts';
import { refuse } from '../refusal.ts';
import type { ChangeOf } from './change.ts';
import { type Effect, NO_EFFECT } from './effect.ts';
import type { Schema } from './schema.ts';

/** A column that the trigger names and the table lacks. */
export function missingColumn(schema: Schema, table: Table, trigger: Trigger): string | undefined {
  const exists = (column: string): boolean =>
    table.columns.some(({ name }) => name.toLowerCase() === column.toLowerCase());
  return rowFieldsIn(trigger, schema.dialect.lexicon).find(({ column }) => !exists(column))?.column;
}

export async function createTrigger(
  schema: Schema,
  { table: name, trigger }: ChangeOf<'create_trigger'>,
): Promise<Effect> {
  const before = await schema.get(name);
  if (await schema.tableOfTrigger(trigger.name)) refuse(`the trigger "${trigger.name}" already exists`);
  const missing = missingColumn(schema, before, trigger);
  if (missing) refuse(`the trigger "${trigger.name}" uses "${missing}", which is not a column of "${name}"`);
  for (const { row, assigned } of rowFieldsIn(trigger, schema.dialect.lexicon)) {
    if (trigger.event === (row === 'new' ? 'DELETE' : 'INSERT'))
      refuse(`a trigger on ${trigger.event} has no ${row.toUpperCase()} row`);
    if (assigned && (trigger.time === 'AFTER' || row === 'old'))
      refuse('only NEW can be set, and only by a BEFORE trigger');
  }
  const after = { ...before, triggers: [...before.triggers, trigger] };
  schema.put(after);
  return { before, after, statements: (sql) => sql.createTrigger(before, trigger) };
}

export async function dropTrigger(schema: Schema, { name, ifExists }: ChangeOf<'drop_trigger'>): Promise<Effect> {
  const before = await schema.tableOfTrigger(name);
  const trigger = before?.triggers.find((other) => other.name === name);
  if (!before || !trigger) return ifExists ? NO_EFFECT : refuse(`there is no trigger "${name}"`);
  const after = { ...before, triggers: before.triggers.filter((other) => other !== trigger) };
  schema.put(after);
  return { before, after, statements: (sql) => sql.dropTrigger(before, trigger) };
}
