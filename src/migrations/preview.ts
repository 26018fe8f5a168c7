import type { Engine } from '../database/index.ts';
import { toJson } from '../kernel/index.ts';
import type { Change } from './changes/change.ts';
import type { Sql } from './changes/effect.ts';
import { meansTheSameAsWritten } from './changes/raw-sql.ts';
import { type Plan, validate } from './plan.ts';

/** What a migration would send to the database. A line that starts with `--` is a remark. */
export interface Preview {
  readonly name: string;
  readonly sql: string[];
}

function printed(statement: Sql): string {
  if (typeof statement === 'string') return `${statement};`;
  if ('refusal' in statement) return `${statement.sql}; -- must find nothing`;
  return `${statement.sql};${statement.parameters.length > 0 ? ` -- with ${toJson(statement.parameters)}` : ''}`;
}

/** Checks the plans and writes their SQL, without changing the database. */
export async function preview(engine: Engine, plans: readonly Plan[]): Promise<Preview[]> {
  const sql = await engine.dialect.schemaSql(engine.query, true);
  const lines = new Map(plans.map((plan): [Plan, string[]] => [plan, []]));
  // The steps of a statement that may go as written, until the last of them has been seen.
  let group: { original?: Change['original']; lines: string[]; seen: number } = { lines: [], seen: 0 };
  await validate(engine, plans, async ({ change, place }, effect, plan) => {
    const own = effect
      ? (await effect.statements(sql)).map(printed)
      : [`-- ${place}: its SQL depends on what earlier SQL or a task does`];
    group.lines.push(...(change.kind === 'task' ? [`-- runs the task ${toJson(change.name)}`] : own));
    group.original = effect && !meansTheSameAsWritten(change, effect) ? undefined : (change.original ?? group.original);
    if (++group.seen < (group.original?.span ?? 1)) return;
    lines.get(plan)?.push(...(group.original ? [printed(group.original.sql)] : group.lines));
    group = { lines: [], seen: 0 };
  });
  return plans.map((plan) => ({ name: plan.migration.entry.name, sql: lines.get(plan) ?? [] }));
}
