import { KeelsonError } from '../kernel/index.ts';

/** Rejects a migration. `at` adds the place. */
export function refuse(problem: string): never {
  throw new KeelsonError('migration_invalid', problem);
}

/** Runs `work`, and puts `place` before the message of a refusal. */
export function at<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof KeelsonError && error.code === 'migration_invalid') refuse(`${place}: ${error.message}`);
    throw error;
  }
}
