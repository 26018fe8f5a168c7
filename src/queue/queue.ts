import type { Job } from './jobs/job.ts';
import type { DispatchOptions } from './jobs/job-options.ts';

/** Where jobs wait. A class of your own with these methods can be given to `QueueService.register()`. */
export interface Queue {
  /** The name that jobs are dispatched to. */
  getName(): string;
  /** Returns the job's id, or null if its unique key is taken. */
  dispatch(job: Job, options?: Omit<DispatchOptions, 'queue'>): Promise<string | null>;
  /** The jobs that wait, delayed ones included. */
  count(): Promise<number>;
  /** Takes the next job that is due. Nobody else gets it until it is marked, or this process ends. */
  popJob(): Promise<Job | null>;
  /** Removes a job that `popJob()` has given. */
  markJobCompleted(job: Job): Promise<void>;
  /** Leads to another attempt, or to the dead-letter queue. */
  markJobFailed(job: Job, error?: unknown): Promise<void>;
  /** Removes the jobs that wait. */
  clear(): Promise<void>;
}

/** A job in a dead-letter queue. */
export interface FailedJob {
  /** For `retry()` and `remove()`. */
  readonly id: string;
  /** The kind of job. */
  readonly name: string;
  /** Its data, or the stored text if that cannot be read. */
  readonly payload: unknown;
  /** That of the last attempt, with its stack and without secrets. */
  readonly error: string;
  /** How many have failed. */
  readonly attempts: number;
  /** When the last one did. */
  readonly failedAt: Date;
}
