import { constraintSchema, indexFrom } from '../constraint.ts';
import { foreignKeyOn, referentialAction } from '../field.ts';
import { constraintName, flag, identifier } from '../scalars.ts';
import { actionType } from './action-type.ts';

export const addConstraint = actionType(
  'add_constraint',
  {
    table_name: identifier,
    constraint: constraintSchema,
    /** On PostgreSQL, builds the index while the table stays writable. The migration then runs step by step. */
    concurrently: flag.optional(),
  },
  ({ table_name: table, constraint, concurrently }, { dialect }) => [
    {
      kind: 'add_index',
      table,
      index: indexFrom(table, constraint),
      concurrently: concurrently && dialect.concurrentIndexes,
    },
  ],
);

export const dropConstraint = actionType(
  'drop_constraint',
  { table_name: identifier, name: constraintName },
  (action) => [{ kind: 'drop_index', table: action.table_name, name: action.name }],
);

const foreignKey = {
  table_name: identifier,
  column: identifier,
  foreign_table: identifier,
  foreign_field: identifier.optional(),
  on_delete: referentialAction.optional(),
  on_update: referentialAction.optional(),
};

export const addForeignKey = actionType(
  'add_foreign_key',
  { ...foreignKey, constraint_name: constraintName.optional() },
  (action) => [
    { kind: 'add_foreign_key', table: action.table_name, key: foreignKeyOn(action.table_name, action.column, action) },
  ],
);

export const modifyForeignKey = actionType(
  'modify_foreign_key',
  { ...foreignKey, constraint_name: constraintName },
  (action) => [
    { kind: 'drop_foreign_key', table: action.table_name, name: action.constraint_name },
    { kind: 'add_foreign_key', table: action.table_name, key: foreignKeyOn(action.table_name, action.column, action) },
  ],
);

export const dropForeignKey = actionType(
  'drop_foreign_key',
  { table_name: identifier, constraint_name: constraintName },
  (action) => [{ kind: 'drop_foreign_key', table: action.table_name, name: action.constraint_name }],
);
