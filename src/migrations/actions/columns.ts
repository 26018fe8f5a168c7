import type { Change } from '../changes/change.ts';
import { columnFrom, fieldSchema, foreignKeyFrom } from '../field.ts';
import { identifier } from '../scalars.ts';
import { actionType } from './action-type.ts';

const withField = { table_name: identifier, field: fieldSchema };

export const addColumn = actionType('add_column', withField, ({ table_name: table, field }, { warn }) => [
  { kind: 'add_column', table, column: columnFrom(field, warn), after: field.after, key: foreignKeyFrom(table, field) },
]);

export const modifyColumnType = actionType(
  'modify_column_type',
  withField,
  ({ table_name: table, field }, { warn }) => {
    const modify: Change = { kind: 'modify_column', table, column: columnFrom(field, warn), after: field.after };
    const key = foreignKeyFrom(table, field);
    return key
      ? [{ kind: 'drop_foreign_key', table, column: field.name }, modify, { kind: 'add_foreign_key', table, key }]
      : [modify];
  },
);

export const renameColumn = actionType(
  'rename_column',
  { table_name: identifier, name: identifier, new_name: identifier },
  (action) => [{ kind: 'rename_column', table: action.table_name, name: action.name, to: action.new_name }],
);

export const dropColumn = actionType('drop_column', { table_name: identifier, name: identifier }, (action) => [
  { kind: 'drop_column', table: action.table_name, name: action.name },
]);
