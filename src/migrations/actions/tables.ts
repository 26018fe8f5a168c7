import { z } from 'zod';
import type { Column } from '../../database/index.ts';
import { constraintSchema, indexFrom } from '../constraint.ts';
import { columnFrom, fieldSchema, foreignKeyFrom } from '../field.ts';
import { refuse } from '../refusal.ts';
import { flag, identifier } from '../scalars.ts';
import { actionType } from './action-type.ts';

export const ID_COLUMN: Column = { name: 'id', type: 'int', nullable: false, autoIncrement: true };

function withKey(
  given: Column[],
  primaryKey: readonly string[] | undefined,
): { columns: Column[]; primaryKey: readonly string[] } {
  const serials = given.filter(({ autoIncrement }) => autoIncrement).map(({ name }) => name);
  if (serials.length > 1 || (serials.length === 1 && primaryKey && `${primaryKey}` !== `${serials}`)) {
    refuse('a serial column must be the whole primary key');
  }
  if (primaryKey || serials.length === 1) return { columns: given, primaryKey: primaryKey ?? serials };
  const id = given.find(({ name }) => name === 'id');
  if (id && id.type !== 'int') refuse(`every table gets an "id". Leave this one out, or add primary_key: ['id']`);
  return { columns: [ID_COLUMN, ...given.filter((column) => column !== id)], primaryKey: ['id'] };
}

export const createTable = actionType(
  'create_table',
  {
    table_name: identifier,
    fields: z.array(fieldSchema).max(1000).readonly(),
    constraints: z.array(constraintSchema).readonly().optional(),
    /** The key's columns. Without it, or a serial field, the table gets an `id` that counts up. */
    primary_key: z.array(identifier).min(1).readonly().optional(),
    if_not_exists: flag.optional(),
  },
  ({ table_name: name, fields, constraints = [], primary_key, if_not_exists }, { warn }) => {
    const foreignKeys = fields.flatMap((field) => foreignKeyFrom(name, field) ?? []);
    const indexes = [
      ...constraints.map((constraint) => indexFrom(name, constraint)),
      ...foreignKeys.map((key) => ({ name: key.name, columns: [key.column], unique: false })),
    ];
    const columns = fields.map((field) => columnFrom(field, warn));
    const definition = { name, ...withKey(columns, primary_key), indexes, foreignKeys, triggers: [] };
    return [{ kind: 'create_table', table: name, definition, ifMissing: if_not_exists }];
  },
);

export const renameTable = actionType('rename_table', { table_name: identifier, new_name: identifier }, (action) => [
  { kind: 'rename_table', table: action.table_name, to: action.new_name },
]);

export const dropTable = actionType('drop_table', { table_name: identifier, if_exists: flag.optional() }, (action) => [
  { kind: 'drop_table', table: action.table_name, ifExists: action.if_exists },
]);
