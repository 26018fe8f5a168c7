import { inject, KeelsonError } from '../kernel/index.ts';
import { DeadLetterQueue } from './dead-letter-queue.ts';
import { DatabaseStore } from './engines/database-store.ts';
import type { JobStore, NewJob, QueueCounts } from './engines/job-store.ts';
import { MemoryStore } from './engines/memory-store.ts';
import { RedisStore } from './engines/redis-store.ts';
import { JobExecutionException } from './jobs/exceptions.ts';
import type { Job } from './jobs/job.ts';
import { JobCodec, optionsFor } from './jobs/job-codec.ts';
import type { DispatchOptions } from './jobs/job-options.ts';
import { JobRegistry } from './jobs/job-registry.ts';
import type { Queue } from './queue.ts';
import { checkQueueName } from './queue-names.ts';
import { crashOf, isSuspect } from './worker/crashes.ts';
import { Failures } from './worker/failures.ts';
import { type Lease, Leases } from './worker/leases.ts';

/** What the three built-in queues share, which is all but their store. */
export abstract class StoredQueue implements Queue {
  /** @internal */
  readonly store: JobStore;
  /** @internal The jobs that have failed for good. */
  readonly failed: DeadLetterQueue;
  readonly #registry = inject(JobRegistry);
  readonly #codec = inject(JobCodec);
  readonly #failures = inject(Failures);
  readonly #leases = inject(Leases);
  readonly #popped = new WeakMap<Job, Lease>();

  /** @internal */
  constructor(store: JobStore) {
    checkQueueName(store.name);
    this.store = store;
    this.failed = new DeadLetterQueue(store);
  }

  getName(): string {
    return this.store.name;
  }

  async dispatch(job: Job, options: Omit<DispatchOptions, 'queue'> = {}): Promise<string | null> {
    const stored = await this.#prepare(job, options);
    if (!(await this.store.add([stored]))) return null;
    job.setJobId(stored.id);
    return stored.id;
  }

  /** @internal Dispatches jobs in few round trips, and returns their ids. None is added unless all pass their checks. */
  async dispatchMany(jobs: readonly Job[], options: Omit<DispatchOptions, 'queue' | 'unique'> = {}): Promise<string[]> {
    const stored: NewJob[] = [];
    for (const job of jobs) stored.push(await this.#prepare(job, options));
    if (stored.some(({ uniqueKey }) => uniqueKey)) {
      throw new KeelsonError(
        'declaration_invalid',
        'dispatchMany() takes no unique key. Dispatch such jobs one by one.',
      );
    }
    if (stored.length > 0) await this.store.add(stored);
    for (const [index, { id }] of stored.entries()) jobs[index]?.setJobId(id);
    return stored.map(({ id }) => id);
  }

  async count(): Promise<number> {
    const { ready, delayed } = await this.counts();
    return ready + delayed;
  }

  /** @internal How many jobs are in each state. */
  counts(): Promise<QueueCounts> {
    return this.store.counts();
  }

  async popJob(): Promise<Job | null> {
    await this.#registry.load();
    await this.store.tidy();
    for (;;) {
      const [lease] = await this.#leases.take(this.store, 1);
      if (!lease) return null;
      try {
        const crash = crashOf(lease.claim);
        if (crash) throw crash;
        if (isSuspect(lease.claim)) await this.store.markAlone(lease.claim);
        const job = await this.#codec.read(lease.claim);
        this.#popped.set(job, lease);
        return job;
      } catch (error) {
        await this.#fail(lease, error);
      }
    }
  }

  async markJobCompleted(job: Job): Promise<void> {
    await this.#settle(job, async ({ claim }) => (await this.store.complete([claim])) > 0);
  }

  async markJobFailed(job: Job, error: unknown = new JobExecutionException()): Promise<void> {
    await this.#settle(job, (lease) => this.#fail(lease, error));
  }

  clear(): Promise<void> {
    return this.store.clear();
  }

  // The id is made before the first await, so that jobs dispatched side by side keep the order of the calls.
  async #prepare(job: Job, options: DispatchOptions): Promise<NewJob> {
    return { id: this.#codec.newId(), ...(await this.#codec.write(job, optionsFor(job, options))) };
  }

  #fail(lease: Lease, error: unknown): Promise<boolean> {
    this.#leases.drop(lease);
    return this.store.fail(lease.claim, this.#failures.judge(lease, error));
  }

  async #settle(job: Job, settle: (lease: Lease) => Promise<boolean>): Promise<void> {
    const lease = this.#popped.get(job);
    if (lease) this.#leases.drop(lease);
    if (lease && (await settle(lease))) return;
    const message = `The job ${job.getJobId()} is not held here. It was marked before, has passed to another worker, or did not come from this queue's popJob().`;
    throw new KeelsonError('lease_lost', message);
  }
}

/** A queue that lives and ends with this process. */
export class MemoryQueue extends StoredQueue {
  constructor(name: string) {
    super(new MemoryStore(name));
  }
}

/** A queue in the app's database. */
export class DatabaseQueue extends StoredQueue {
  constructor(name: string) {
    super(new DatabaseStore(name));
  }
}

/** A queue in Redis, on BullMQ. */
export class RedisQueue extends StoredQueue {
  constructor(name: string) {
    super(new RedisStore(name));
  }
}
