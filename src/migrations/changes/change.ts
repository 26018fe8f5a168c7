import type { Column, ForeignKey, Index, Parameter, Table, Trigger } from '../../database/index.ts';

interface ChangeData {
  create_table: { definition: Table; ifMissing?: boolean };
  /** With `unchecked`, the migration has switched foreign keys off. */
  drop_table: { ifExists?: boolean; unchecked?: boolean };
  rename_table: { to: string };
  add_column: { column: Column; after?: string; key?: ForeignKey };
  drop_column: { name: string };
  rename_column: { name: string; to: string };
  modify_column: { column: Column; after?: string };
  add_index: { index: Index; concurrently?: boolean };
  /** With `replaced`, the same statement adds another index, which may take over from it. */
  drop_index: { name: string; replaced?: boolean };
  add_foreign_key: { key: ForeignKey };
  /** By its name, or else whichever is on the column, if any. */
  drop_foreign_key: { name?: string; column?: string };
  create_trigger: { trigger: Trigger };
  insert_row: { values: Readonly<Record<string, unknown>> };
  /** Takes back an `insert_row`. */
  delete_row: { values: Readonly<Record<string, unknown>> };
}

interface FreeChangeData {
  drop_trigger: { name: string; ifExists?: boolean };
  /** SQL that was not read into other changes. `origin` says whose SQL it is, and so how much is translated. */
  sql: { sql: string; parameters: readonly Parameter[]; origin: 'any' | 'mysql' | 'own' };
  task: { name: string };
}

/** The smallest step of a migration. An action becomes one or several, whatever the state of the database. */
export type Change = (
  | { [Kind in keyof ChangeData]: { kind: Kind; table: string } & ChangeData[Kind] }[keyof ChangeData]
  | { [Kind in keyof FreeChangeData]: { kind: Kind } & FreeChangeData[Kind] }[keyof FreeChangeData]
) & {
  /** On MySQL, the statement that this and the following changes, `span` in all, were read from. */
  original?: { sql: string; span: number };
};

export type ChangeOf<Kind extends Change['kind']> = Extract<Change, { kind: Kind }>;

/** A change, with the place in a file that it comes from. */
export interface Step {
  readonly change: Change;
  /** Such as `migrations/2026_01_31_120000_notes.ts, action 2`. */
  readonly place: string;
}
