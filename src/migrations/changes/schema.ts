import type { Column, Dialect, Inspector, Table } from '../../database/index.ts';
import { didYouMean } from '../../kernel/index.ts';
import { refuse } from '../refusal.ts';

const EVERY_TABLE = '*';

/** Tables as changes leave them. It starts empty, or as a live database whose tables are read when first needed. */
export class Schema {
  readonly dialect: Dialect;
  readonly #live: Inspector | undefined;
  /** Undefined for a table that is known not to exist. */
  readonly #tables = new Map<string, Table | undefined>();
  readonly #doubts = new Map<string, string>();

  constructor(dialect: Dialect, live?: Inspector) {
    this.dialect = dialect;
    this.#live = live;
  }

  /** Whether tables may exist of which nothing is known, such as another tool's. */
  get isPartial(): boolean {
    return this.#live === undefined;
  }

  get tables(): Table[] {
    return [...this.#tables.values()].filter((table) => table !== undefined);
  }

  async find(name: string): Promise<Table | undefined> {
    if (this.#live && !this.#tables.has(name)) this.#tables.set(name, await this.#live.table(name));
    return this.#tables.get(name);
  }

  async get(name: string): Promise<Table> {
    const table = await this.find(name);
    if (table) return table;
    const live = ((await this.#live?.tableNames()) ?? []).filter((other) => !this.#tables.has(other));
    return refuse(
      `there is no table "${name}".${didYouMean(name, [...live, ...this.tables.map((other) => other.name)])}`,
    );
  }

  put(table: Table): void {
    this.#tables.set(table.name, table);
  }

  remove(name: string): void {
    this.#tables.set(name, undefined);
    this.#doubts.delete(name.toLowerCase());
  }

  /** The tables with a foreign key to this one, which may be among them. */
  async referrers(name: string): Promise<Table[]> {
    for (const other of (await this.#live?.referrers(name)) ?? []) await this.find(other);
    return this.tables.filter(({ foreignKeys }) => foreignKeys.some(({ foreignTable }) => foreignTable === name));
  }

  async withTriggers(): Promise<Table[]> {
    for (const name of (await this.#live?.tablesWithTriggers()) ?? []) await this.find(name);
    return this.tables.filter(({ triggers }) => triggers.length > 0);
  }

  async tableOfTrigger(name: string): Promise<Table | undefined> {
    return (await this.withTriggers()).find(({ triggers }) => triggers.some((trigger) => trigger.name === name));
  }

  /** Notes that these tables, or all, may differ from what is known of them, because of what happened at `place`. */
  doubt(names: readonly string[] | undefined, place: string): void {
    for (const name of names ?? [EVERY_TABLE])
      if (!this.#doubts.has(name.toLowerCase())) this.#doubts.set(name.toLowerCase(), place);
  }

  /** The place that put this name in doubt, if any did. */
  doubtOn(name: string): string | undefined {
    return this.#doubts.get(name.toLowerCase()) ?? this.#doubts.get(EVERY_TABLE);
  }
}

/** The column of this name, or else, as in MySQL and SQLite, of this name in another letter case. */
export function columnOf({ name: table, columns }: Table, name: string): Column {
  const names = columns.map((column) => column.name);
  return (
    columns[names.indexOf(name)] ??
    columns.find((column) => column.name.toLowerCase() === name.toLowerCase()) ??
    refuse(`"${table}" has no column "${name}".${didYouMean(name, names)}`)
  );
}

/** Refuses a name that differs from one of `taken` in letter case at most, as SQLite and MySQL would. */
export function requireFreeName(table: string, what: string, name: string, taken: readonly { name: string }[]): void {
  const other = taken.find((item) => item.name.toLowerCase() === name.toLowerCase());
  if (other) refuse(`"${table}" already has ${what} "${other.name}"`);
}
