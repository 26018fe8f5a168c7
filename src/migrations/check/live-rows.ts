import type { Column, Engine, Parameter, Table } from '../../database/index.ts';
import type { Change } from '../changes/change.ts';

interface Origin {
  /** Undefined for a table that a pending step makes. */
  readonly table: string | undefined;
  /** The live names of the columns that were renamed, and undefined for those that are new. */
  readonly columns: Map<string, string | undefined>;
}

/** Finds today's rows for a table or column that pending steps may have renamed or made. */
export class LiveRows {
  readonly #engine: Engine;
  readonly #gone = new Set<string>();
  readonly #origins = new Map<string, Origin>();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Call with each step, after looking at it. */
  follow(change: Change): void {
    if (change.kind === 'drop_table' || change.kind === 'drop_foreign_key')
      this.#gone.add(this.#origin(change.table).table ?? '');
    if (change.kind === 'drop_column')
      this.#gone.add(`${this.#origin(change.table).table}.${this.#columnName(change.table, change.name)}`);
    if (change.kind === 'create_table' && !change.ifMissing)
      this.#origins.set(change.table, { table: undefined, columns: new Map() });
    if (change.kind === 'rename_table') this.#origins.set(change.to, this.#origin(change.table));
    if (change.kind === 'add_column') this.#origin(change.table).columns.set(change.column.name, undefined);
    if (change.kind === 'rename_column')
      this.#origin(change.table).columns.set(change.to, this.#columnName(change.table, change.name));
  }

  async table(name: string): Promise<Table | undefined> {
    const { table } = this.#origin(name);
    return table === undefined ? undefined : this.#engine.inspector.table(table);
  }

  async column(table: string, name: string): Promise<Column | undefined> {
    const wanted = this.#columnName(table, name)?.toLowerCase();
    return (await this.table(table))?.columns.find((column) => column.name.toLowerCase() === wanted);
  }

  /** Whether a column, by its present names, is still there with its foreign key after the steps so far. */
  stays(table: string, column: string): boolean {
    return !this.#gone.has(table) && !this.#gone.has(`${table}.${column}`);
  }

  /** How many rows of a live table match, counting no further than `most`. `rest` follows the table's name. */
  async count(table: Table, most: number, rest = '', parameters: readonly Parameter[] = []): Promise<number> {
    const rows = `select 1 as one from ${this.#engine.dialect.quote(table.name)} t ${rest} limit ${most}`;
    return Number((await this.#engine.query(`select count(*) as total from (${rows}) found`, parameters))[0]?.total);
  }

  #columnName(table: string, name: string): string | undefined {
    const { columns } = this.#origin(table);
    return columns.has(name) ? columns.get(name) : name;
  }

  #origin(name: string): Origin {
    const origin = this.#origins.get(name) ?? { table: name, columns: new Map() };
    this.#origins.set(name, origin);
    return origin;
  }
}
