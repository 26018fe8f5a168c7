import {
  type Column,
  type Engine,
  type ForeignKey,
  fillerFor,
  type SchemaSql,
  type Table,
} from '../../database/index.ts';
import type { Change, ChangeOf } from '../changes/change.ts';
import type { Effect } from '../changes/effect.ts';
import { sqlScope, tableLosingData } from '../changes/raw-sql.ts';
import { columnOf } from '../changes/schema.ts';
import { digest } from '../digest.ts';
import type { Risk } from '../migration.ts';
import { describeMisfits, isWidening } from '../misfits.ts';
import { type Plan, validate } from '../plan.ts';
import { describeColumn } from './drift.ts';
import type { Finding } from './finding.ts';
import { LiveRows } from './live-rows.ts';
import { surveyUndoneRow } from './undone-row.ts';

type Remark = Omit<Finding, 'place' | 'code'> & { readonly code: Risk };

/** From this many rows, a lock on the whole table is taken to be felt. */
const LARGE_TABLE = 100_000;

const rows = (count: number): string =>
  `${count}${count >= LARGE_TABLE ? ' or more' : ''} ${count === 1 ? 'row' : 'rows'}`;
const error = (code: Risk, message: string, evidence?: Finding['evidence']): Remark => ({
  code,
  severity: 'error',
  message,
  evidence,
});

class Linter {
  readonly live: LiveRows;
  readonly #engine: Engine;
  readonly #sql: SchemaSql;
  readonly #changes: readonly Change[];
  /** Once a step writes rows, those of today no longer prove that a later step will fail. */
  #certain: Finding['evidence'] = 'will fail';

  constructor(engine: Engine, sql: SchemaSql, plans: readonly Plan[]) {
    this.#changes = plans.flatMap(({ steps, done }) => steps.slice(done).map(({ change }) => change));
    this.live = new LiveRows(engine);
    this.#engine = engine;
    this.#sql = sql;
  }

  async *remarks(change: Change, effect: Effect | undefined): AsyncGenerator<Remark | undefined> {
    const certain = this.#certain;
    if (/^(?:sql|task|insert_row|delete_row)$/.test(change.kind)) this.#certain = 'may fail';
    if (change.kind === 'sql') return yield await this.#rawSql(change);
    if (change.kind === 'task')
      return yield { code: 'opaque', severity: 'warning', message: 'What this task does is not known.' };
    if (!effect)
      yield {
        code: 'opaque',
        severity: 'warning',
        message: 'This depends on earlier SQL or a task, and is checked only when it runs.',
      };
    // A table that the same run creates has no rows to lose and nobody waiting for it.
    const table = 'table' in change && change.kind !== 'create_table' ? await this.live.table(change.table) : undefined;
    if (!table) return;
    if (change.kind === 'drop_table') yield await this.#loss(table, `This drops "${change.table}"`);
    if (change.kind === 'delete_row') yield await this.#undoneRow(table, change, certain);
    if (change.kind === 'drop_column') yield await this.#droppedColumn(table, change);
    if (change.kind === 'add_column') yield await this.#requiredColumn(table, change.column, change.key !== undefined);
    if (change.kind === 'modify_column' && effect?.before)
      yield await this.#narrowing(table, change, columnOf(effect.before, change.column.name));
    if (change.kind === 'add_index' && change.index.unique && effect?.before)
      yield await this.#duplicates(table, change, effect.before);
    if (change.kind === 'add_foreign_key' && effect?.before)
      yield await this.#orphans(table, change.key, effect.before);
    yield await this.#longLock(table, effect);
  }

  async #undoneRow(table: Table, change: ChangeOf<'delete_row'>, certain: Finding['evidence']): Promise<Remark> {
    const planned = this.#changes.filter(
      (other) => other.kind === 'delete_row' && digest(other) === digest(change),
    ).length;
    const { isAmbiguous, restricting, following } = await surveyUndoneRow(
      this.#engine,
      this.live,
      table,
      change,
      planned,
    );
    const row = `the row that was inserted into "${change.table}"`;
    if (isAmbiguous) return error('data_loss', `Other rows look like ${row}. Give the migration a down.`, 'will fail');
    if (restricting.length > 0)
      return error('data_loss', `Rows in ${restricting.join(', ')} refer to ${row}.`, certain);
    const others =
      following.length > 0 ? `, and deletes or unlinks the rows in ${following.join(', ')} that refer to it` : '';
    return error('data_loss', `This deletes ${row}${others}.`, 'has rows');
  }

  async #rawSql(change: ChangeOf<'sql'>): Promise<Remark | undefined> {
    const losing = tableLosingData(change, this.#engine.dialect);
    const table = losing && (await this.live.table(losing));
    if (table) return this.#loss(table, `This SQL removes data from "${losing}"`);
    const scope = sqlScope(change, this.#engine.dialect);
    if (scope !== 'rows' && scope !== 'tables') return undefined;
    const unknown = scope === 'rows' ? 'which rows it changes' : 'what it does to tables, data and locks';
    return {
      code: 'opaque',
      severity: 'warning',
      message: `This SQL goes through as written, so ${unknown} is not known.`,
    };
  }

  async #loss(table: Table, action: string, condition = ''): Promise<Remark> {
    const count = await this.live.count(table, LARGE_TABLE, condition);
    return error('data_loss', `${action}, with data in ${rows(count)} here.`, count > 0 ? 'has rows' : undefined);
  }

  async #droppedColumn(
    table: Table,
    { table: name, name: field }: ChangeOf<'drop_column'>,
  ): Promise<Remark | undefined> {
    const column = await this.live.column(name, field);
    return (
      column &&
      this.#loss(table, `This drops ${name}.${field}`, `where ${this.#engine.dialect.quote(column.name)} is not null`)
    );
  }

  async #requiredColumn(table: Table, column: Column, isKey: boolean): Promise<Remark | undefined> {
    if (column.nullable || column.default) return undefined;
    const fails = isKey || !fillerFor(column);
    const outcome = fails ? 'it cannot be added to a table that has rows' : 'existing rows get an empty value';
    const evidence = (await this.live.count(table, 1)) === 0 ? undefined : fails ? this.#certain : 'has rows';
    return error(
      'required_column',
      `"${column.name}" is required and has no default: ${outcome}, and code that does not know it cannot insert.`,
      evidence,
    );
  }

  async #narrowing(
    table: Table,
    { table: name, column: to }: ChangeOf<'modify_column'>,
    from: Column,
  ): Promise<Remark | undefined> {
    const live = await this.live.column(name, to.name);
    if (!live || (isWidening(from, to) && (to.nullable || !from.nullable))) return undefined;
    const misfits = await describeMisfits(this.#engine, table, live, to);
    const message = `${name}.${to.name} goes from ${describeColumn(from)} to ${describeColumn(to)}. ${misfits ?? 'Every row here fits'}.`;
    return error('narrowing', message, misfits ? this.#certain : undefined);
  }

  async #duplicates(
    table: Table,
    { table: name, index }: ChangeOf<'add_index'>,
    planned: Table,
  ): Promise<Remark | undefined> {
    const existing: string[] = [];
    for (const field of index.columns) {
      const [live, { nullable, default: fallback }] = [await this.live.column(name, field), columnOf(planned, field)];
      if (live) existing.push(this.#engine.dialect.quote(live.name));
      // A new column holds the same in every row, unless that is null or computed.
      else if (fallback ? 'expression' in fallback : nullable) return undefined;
    }
    const groups = `where ${existing.map((column) => `${column} is not null`).join(' and ')} group by ${existing} having count(*) > 1`;
    const count =
      existing.length > 0 ? await this.live.count(table, LARGE_TABLE, groups) : (await this.live.count(table, 2)) - 1;
    const message = `"${index.name}" cannot be unique: ${count} ${count === 1 ? 'value' : 'values'} of (${index.columns.join(', ')}) repeat.`;
    return count > 0 ? error('duplicates', message, this.#certain) : undefined;
  }

  async #orphans(table: Table, key: ForeignKey, planned: Table): Promise<Remark | undefined> {
    const { quote } = this.#engine.dialect;
    const [column, parent] = [
      await this.live.column(planned.name, key.column),
      await this.live.table(key.foreignTable),
    ];
    const target = await this.live.column(key.foreignTable, key.foreignColumn);
    const { nullable, default: fallback } = columnOf(planned, key.column);
    if (!column && (nullable || fallback)) return undefined;
    const conditions = column ? [`t.${quote(column.name)} is not null`] : ['1 = 1'];
    if (column && parent && target) {
      conditions.push(
        `not exists (select 1 from ${quote(parent.name)} p where p.${quote(target.name)} = t.${quote(column.name)})`,
      );
    }
    const count = await this.live.count(table, LARGE_TABLE, `where ${conditions.join(' and ')}`);
    return count > 0
      ? error('narrowing', `${planned.name}.${key.column} refers to nothing in ${rows(count)}.`, this.#certain)
      : undefined;
  }

  async #longLock(table: Table, { before, after, alteration }: Partial<Effect> = {}): Promise<Remark | undefined> {
    const cause = before && after && alteration && this.#sql.longLock(before, after, alteration);
    if (!cause) return undefined;
    const count = await this.live.count(table, LARGE_TABLE);
    const message = `This ${cause}, and blocks writes to "${before.name}" meanwhile. It has ${rows(count)} here.`;
    return { code: 'long_lock', severity: count >= LARGE_TABLE ? 'error' : 'warning', message };
  }
}

/** Validates the plans, and says what in them is risky. A migration's `allow` covers only its way up. */
export async function lint(engine: Engine, plans: readonly Plan[]): Promise<Finding[]> {
  const linter = new Linter(engine, await engine.dialect.schemaSql(engine.query, false), plans);
  const findings: Finding[] = [];
  await validate(engine, plans, async ({ change, place }, effect, { migration, direction }) => {
    for await (const remark of linter.remarks(change, effect)) {
      const isAllowed =
        remark && direction === 'up' && migration.allow.includes(remark.code) && remark.evidence !== 'will fail';
      if (remark && !isAllowed) findings.push({ ...remark, place });
    }
    linter.live.follow(change);
  });
  return findings;
}
