import type { Job } from '../jobs/job.ts';

// All times here are in milliseconds.

export interface JobRecord {
  readonly id: string;
  readonly name: string;
  /** Typed JSON, or empty. */
  readonly payload: string;
}

export interface NewJob extends JobRecord {
  readonly delay: number;
  readonly priority: number;
  readonly maxAttempts: number;
  readonly timeout: number | null;
  readonly uniqueKey: string | null;
}

/** A job that one process holds, for as long as it renews the lease. */
export interface Claim extends JobRecord {
  /** Proves to the store that the lease is still this one. */
  readonly token: string;
  /** Where a database keeps the job. */
  readonly slot?: string;
  /** The attempts that have failed. */
  readonly attempts: number;
  readonly maxAttempts: number;
  readonly timeout: number | null;
  /** How often the lease has run out since the last attempt that ended. */
  readonly losses: number;
  /** Whether the job has had a worker to itself since then. */
  readonly wasAlone: boolean;
  /** From a queue that does its own storing. */
  readonly job?: Job;
}

export interface Failure {
  readonly error: unknown;
  /** The error without secrets. */
  readonly text: string;
  /** Null sends the job to the dead-letter queue. */
  readonly retryIn: number | null;
}

export interface DeadJob extends JobRecord {
  readonly error: string;
  readonly attempts: number;
  readonly failedAt: Date;
}

/** How many jobs of a queue are in each state. */
export interface QueueCounts {
  /** Due, and waiting for a worker. */
  readonly ready: number;
  /** Waiting for their time, or for another attempt. */
  readonly delayed: number;
  /** Held by a worker. */
  readonly running: number;
  /** In the dead-letter queue. */
  readonly failed: number;
}

/** What a worker needs of a queue. Whatever takes claims ignores those whose lease has passed to someone else. */
export interface JobSource {
  readonly name: string;
  /** Whether a claim can be given back at no cost. */
  readonly lendsAhead: boolean;
  /** Where larger claims would only hold more memory, and save nothing. */
  readonly largestClaim?: number;
  /** Whether this process can be cut off from the store while others are not. */
  readonly isRemote: boolean;
  /** Makes ready the delayed jobs that are due, and those whose lease has run out. */
  tidy(): Promise<void>;
  /** Leases up to `count` ready jobs, in the order in which they are to run. */
  claim(count: number, lease: number): Promise<Claim[]>;
  /** Returns the claims that are lost. */
  renew(claims: readonly Claim[], lease: number): Promise<Claim[]>;
  /** Returns how many were still held. */
  complete(claims: readonly Claim[]): Promise<number>;
  release(claims: readonly Claim[]): Promise<void>;
  fail(claim: Claim, failure: Failure): Promise<boolean>;
  markAlone(claim: Claim): Promise<void>;
  /** Calls `wake` when jobs may have arrived. Returns the function that ends that. */
  watch(wake: () => void): () => void;
}

/** One queue in one engine. */
export interface JobStore extends JobSource {
  /** Inside a transaction, the jobs exist only once it commits. False if the one job's unique key is taken. */
  add(jobs: readonly NewJob[]): Promise<boolean>;
  counts(): Promise<QueueCounts>;
  /** Removes the ready and the delayed jobs. */
  clear(): Promise<void>;
  /** The dead-letter queue, oldest first. */
  dead(limit: number, offset: number): Promise<DeadJob[]>;
  /** Gives dead jobs, by default all, their attempts again. Returns how many. */
  revive(ids?: readonly string[]): Promise<number>;
  removeDead(ids?: readonly string[]): Promise<number>;
}
