import type { Job } from './jobs/job.ts';
import type { DispatchOptions } from './jobs/job-options.ts';

/** Where jobs wait. A class of your own with these methods can be given to `QueueService.register()`. */
export interface Queue {
  getName(): string;
  /** Returns the job's id, or null if its unique key is taken. */
  dispatch(job: Job, options?: Omit<DispatchOptions, 'queue'>): Promise<string | null>;
  /** The jobs that wait, delayed ones included. */
  count(): Promise<number>;
  /** Takes the next job that is due. Nobody else gets it until it is marked, or this process ends. */
  popJob(): Promise<Job | null>;
  markJobCompleted(job: Job): Promise<void>;
  /** Leads to another attempt, or to the dead-letter queue. */
  markJobFailed(job: Job, error?: unknown): Promise<void>;
  /** Removes the jobs that wait. */
  clear(): Promise<void>;
}

/** A job in a dead-letter queue. */
export interface FailedJob {
  readonly id: string;
  readonly name: string;
  readonly payload: unknown;
  /** That of the last attempt, with its stack and without secrets. */
  readonly error: string;
  readonly attempts: number;
  readonly failedAt: Date;
}
