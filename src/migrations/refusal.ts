import type { z } from 'zod';
import { KeelsonError } from '../kernel/index.ts';

const ABOUT_THE_FILE = ['migration_invalid', 'task_unknown', 'query_invalid', 'value_invalid'];

/** Rejects a migration. `at` adds the place. */
export function refuse(problem: string): never {
  throw new KeelsonError('migration_invalid', problem);
}

/** The error with `place` before its message, if it is a fault in a migration. */
export function placeOf(place: string, error: unknown): unknown {
  const isFault = error instanceof KeelsonError && ABOUT_THE_FILE.includes(error.code);
  return isFault ? new KeelsonError('migration_invalid', `${place}: ${error.message}`) : error;
}

export async function at<T>(place: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw placeOf(place, error);
  }
}

export function parseOrRefuse<T>(schema: z.ZodType<T>, value: unknown): T {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  return refuse(
    error.issues.map(({ path, message }) => (path.length > 0 ? `${path.join('.')}: ${message}` : message)).join(' '),
  );
}
