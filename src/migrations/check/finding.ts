import type { Risk } from '../migration.ts';

/** Something that `db:check` has to say. */
export interface Finding {
  readonly code: Risk | 'drift' | 'edited' | 'missing' | 'unfinished';
  /** An error makes the command fail. */
  readonly severity: 'error' | 'warning';
  /** A file and action, or a table. */
  readonly place: string;
  readonly message: string;
  /** What the rows in this database say. A step that they would fail only `may fail` if an earlier one writes rows. */
  readonly evidence?: 'has rows' | 'may fail' | 'will fail';
}
