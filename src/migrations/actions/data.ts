import { z } from 'zod';
import { identifier } from '../scalars.ts';
import { actionType } from './action-type.ts';

type Values = Readonly<Record<string, unknown>>;

// PHP writes an empty map as an empty list.
const values = z.preprocess(
  (given: Values) => (Array.isArray(given) && given.length === 0 ? {} : given),
  z.record(z.string(), z.unknown()),
);

export const insertRow = actionType('insert_row', { table_name: identifier, values }, (action) => [
  {
    kind: 'insert_row',
    table: action.table_name,
    values: Object.fromEntries(Object.entries(action.values).filter(([, value]) => value !== undefined)),
  },
]);

export const runTask = actionType('run_task', { task: z.string().min(1) }, ({ task }) => [
  { kind: 'task', name: task },
]);
