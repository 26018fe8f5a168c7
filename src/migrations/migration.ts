import type { Action } from './actions/action.ts';
import type { TableBuilder } from './table-builder.ts';

/** What `db:check` can find in a pending migration, and the migration can declare as intended. */
export const RISKS = ['data_loss', 'narrowing', 'required_column', 'duplicates', 'long_lock', 'opaque'] as const;

export type Risk = (typeof RISKS)[number];

/** What a file in `migrations/` exports. */
export interface Migration {
  /** The changes, in the order in which they are made. */
  readonly up: { readonly actions: readonly (Action | TableBuilder)[] };
  /** Without it, `db:rollback` derives the way back. */
  readonly down?: { readonly actions: readonly (Action | TableBuilder)[] };
  /** With false, it runs step by step, for SQL that cannot run in a transaction. */
  readonly transaction?: boolean;
  /** The findings of `db:check` that are intended here. */
  readonly allow?: readonly Risk[];
}

/** Gives a migration file its types: `export default migration({ up: { actions: […] } })`. */
export function migration(definition: Migration): Migration {
  return definition;
}
