/** The app's tables. `keelson db:types` fills this in, in `entities/tables.d.ts`. */
// biome-ignore lint/suspicious/noEmptyInterface: apps extend it
export interface Tables {}

/** Whatever JSON can hold. */
export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

interface UntypedTable {
  row: { id: number } & Record<string, unknown>;
  input: Record<string, unknown>;
}

/** The name of a table; any name, until the types have been written. */
export type TableName = keyof Tables extends never ? string : keyof Tables;

type TableOf<Name> = Name extends keyof Tables ? Tables[Name] : UntypedTable;

/** A table's row, as it is read. */
export type RowOf<Name extends TableName> = TableOf<Name> extends { row: infer Row } ? Row : never;

/** What can be written to a table. Columns with a default, or that take null, are optional. */
export type InputOf<Name extends TableName> = TableOf<Name> extends { input: infer Input } ? Input : never;

export type ColumnOf<Name extends TableName> = keyof RowOf<Name> & string;

export type IdOf<Name extends TableName> = InputOf<Name> extends { id?: infer Id } ? NonNullable<Id> : never;

export type NumberColumnOf<Name extends TableName> = {
  [Column in keyof InputOf<Name> & string]-?: number extends InputOf<Name>[Column] ? Column : never;
}[keyof InputOf<Name> & string];

/** Bounds for a column. */
export interface Comparison<Value> {
  gt?: Value;
  gte?: Value;
  lt?: Value;
  lte?: Value;
}

/** Conditions that must all hold. A value means equality, and `null` means that the column is null. */
export type Filter<Name extends TableName> = {
  [Column in keyof InputOf<Name>]?: InputOf<Name>[Column] | Comparison<NonNullable<InputOf<Name>[Column]>>;
};

/** Which rows `getObjects` returns, and in what order. */
export interface FindOptions<Name extends TableName> {
  filter?: Filter<Name>;
  /** The id settles ties, so the order is always the same. */
  order?: { [Column in ColumnOf<Name>]?: 'asc' | 'desc' };
  offset?: number;
  /** Without it, or with -1, all rows. */
  limit?: number;
}
