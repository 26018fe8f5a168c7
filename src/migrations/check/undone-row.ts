import type { Engine, Table } from '../../database/index.ts';
import type { ChangeOf } from '../changes/change.ts';
import { rowCondition } from '../changes/rows.ts';
import { Schema } from '../changes/schema.ts';
import type { LiveRows } from './live-rows.ts';

/**
 * What taking back an inserted row would meet: other rows that look the same, or rows that refer to it.
 * @param planned How many rows with these values the rollback deletes.
 */
export async function surveyUndoneRow(
  engine: Engine,
  live: LiveRows,
  table: Table,
  { table: planName, values }: ChangeOf<'delete_row'>,
  planned: number,
): Promise<{ isAmbiguous: boolean; restricting: string[]; following: string[] }> {
  const survey = { isAmbiguous: false, restricting: [] as string[], following: [] as string[] };
  const schema = new Schema(engine.dialect, engine.inspector);
  const { quote } = engine.dialect;
  const current: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(values)) {
    const column = await live.column(planName, name);
    if (column) current[column.name] = value;
  }
  let condition: ReturnType<typeof rowCondition>;
  try {
    condition = rowCondition(schema, table, current);
  } catch {
    // The columns have other types today than they will have by then.
    return survey;
  }
  const { sql, parameters } = condition;
  survey.isAmbiguous = (await live.count(table, planned + 1, `where ${sql}`, parameters)) > planned;
  for (const child of await schema.referrers(table.name)) {
    for (const key of child.foreignKeys.filter(
      ({ foreignTable, column }) => foreignTable === table.name && live.stays(child.name, column),
    )) {
      const refers = `where t.${quote(key.column)} in (select ${quote(key.foreignColumn)} from ${quote(table.name)} where ${sql})`;
      if ((await live.count(child, 1, refers, parameters)) === 0) continue;
      survey[key.onDelete === 'CASCADE' || key.onDelete === 'SET NULL' ? 'following' : 'restricting'].push(child.name);
    }
  }
  return survey;
}
