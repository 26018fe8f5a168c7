import type { JobOptions } from './job-options.ts';

const ID = Symbol('id');

/** The data for one piece of background work. A subclass's properties are stored, and a `JobHandler` does the work. */
export abstract class Job {
  /** @internal */
  declare [ID]?: string;

  /** Empty until the job is dispatched. */
  getJobId(): string {
    return this[ID] ?? '';
  }

  /** Called at dispatch, and again when the job is taken from its queue. */
  setJobId(id: string): void {
    this[ID] = id;
  }

  /** What a worker knows this kind of job by. By default the class's name. */
  getJobName(): string {
    return this.constructor.name;
  }

  /** The defaults for `dispatch()`. */
  getJobOptions?(): JobOptions;
}

/** A subclass of `Job`. */
export type JobClass<J extends Job = Job> = abstract new (...values: never[]) => J;

/** What a handler knows about the run. */
export interface JobContext {
  /** What `dispatch()` returned. It is the same in every attempt. */
  readonly id: string;
  /** Counts from 1. */
  readonly attempt: number;
  /** After this many, the job becomes a dead letter. */
  readonly maxAttempts: number;
  /** Aborts when the job's time is up, or when another worker may have taken it over. */
  readonly signal: AbortSignal;
}

/** Does one kind of job. Export a subclass with `static job = TheJobClass` from a file in `jobs/`. */
export abstract class JobHandler<J extends Job = Job> {
  /** The job is done when this returns, and has failed when it throws. */
  abstract handle(job: J, context: JobContext): unknown;
}

/** A subclass of `JobHandler`, which the container builds. */
export type JobHandlerClass<J extends Job = Job> = new () => JobHandler<J>;
