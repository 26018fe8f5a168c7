import { didYouMean, isPlainObject } from '../../kernel/index.ts';
import type { Change } from '../changes/change.ts';
import { refuse } from '../refusal.ts';
import type { Reading } from './action-type.ts';
import { addColumn, dropColumn, modifyColumnType, renameColumn } from './columns.ts';
import { addConstraint, addForeignKey, dropConstraint, dropForeignKey, modifyForeignKey } from './constraints.ts';
import { insertRow, runTask } from './data.ts';
import { rawQuery } from './raw-query.ts';
import { createTable, dropTable, renameTable } from './tables.ts';
import { createTrigger, dropTrigger } from './triggers.ts';

const TYPES = [
  createTable,
  renameTable,
  dropTable,
  addColumn,
  modifyColumnType,
  renameColumn,
  dropColumn,
  addConstraint,
  dropConstraint,
  addForeignKey,
  modifyForeignKey,
  dropForeignKey,
  createTrigger,
  dropTrigger,
  insertRow,
  rawQuery,
  runTask,
] as const;

/** One change to the database. */
export type Action = NonNullable<(typeof TYPES)[number]['input']>;

/** Checks an action, and returns the changes that it stands for. */
export async function readAction(action: unknown, reading: Omit<Reading, 'read'>): Promise<Change[]> {
  const names = TYPES.map(({ type }) => type);
  if (!isPlainObject(action) || typeof action.type !== 'string')
    refuse(`an action is an object whose type is one of ${names.join(', ')}`);
  const type =
    TYPES[names.indexOf(action.type.toLowerCase())] ??
    refuse(
      `there is no action "${action.type}".${didYouMean(action.type, names) || ` The actions are ${names.join(', ')}.`}`,
    );
  return type.read(action, { ...reading, read: (inner) => readAction(inner, reading) });
}
