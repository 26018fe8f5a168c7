export type { Field } from './field.ts';
export { makeMigration } from './make-migration.ts';
export { type Action, type Migration, migration } from './migration.ts';
export { Migrator } from './migrator.ts';
