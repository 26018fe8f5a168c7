import type { Engine } from '../database/index.ts';
import { toJson } from '../kernel/index.ts';
import type { Sql } from './changes/effect.ts';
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
  await validate(engine, plans, async ({ change, place }, effect, plan) => {
    const add = (...more: string[]): unknown => lines.get(plan)?.push(...more);
    if (change.kind === 'task') add(`-- runs the task ${toJson(change.name)}`);
    else if (effect) add(...(await effect.statements(sql)).map(printed));
    else add(`-- ${place}: its SQL depends on what earlier SQL or a task does`);
  });
  return plans.map((plan) => ({ name: plan.migration.entry.name, sql: lines.get(plan) ?? [] }));
}
