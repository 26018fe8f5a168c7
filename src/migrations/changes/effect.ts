import type { AlterOptions, Parameter, SchemaSql, SchemaStatement, Table } from '../../database/index.ts';
import type { Schema } from './schema.ts';

export type Sql = SchemaStatement | { readonly sql: string; readonly parameters: readonly Parameter[] };

/** What a change has done to a `Schema`, and how to do the same to a database. */
export interface Effect {
  readonly before?: Table;
  readonly after?: Table;
  /** Set when the change alters a table. */
  readonly alteration?: AlterOptions;
  /** A table that may have been given rows with ids of their own. */
  readonly insertsInto?: Table;
  statements(sql: SchemaSql): Promise<Sql[]>;
}

export const NO_EFFECT: Effect = { statements: async () => [] };

export function alter(schema: Schema, before: Table, parts: Partial<Table>, alteration: AlterOptions = {}): Effect {
  const after = { ...before, ...parts };
  schema.put(after);
  return { before, after, alteration, statements: (sql) => sql.alterTable(before, after, alteration) };
}
