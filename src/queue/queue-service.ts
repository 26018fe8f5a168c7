import { ConfigService } from '../config/index.ts';
import { Container, inject, KeelsonError } from '../kernel/index.ts';
import type { DeadLetterQueue } from './dead-letter-queue.ts';
import { BullQueues } from './engines/bull-queues.ts';
import { DatabaseStore } from './engines/database-store.ts';
import type { QueueCounts } from './engines/job-store.ts';
import type { Job, JobClass, JobHandler, JobHandlerClass } from './jobs/job.ts';
import { JobCodec, optionsFor } from './jobs/job-codec.ts';
import type { DispatchOptions } from './jobs/job-options.ts';
import { JobRegistry } from './jobs/job-registry.ts';
import type { Queue } from './queue.ts';
import { checkQueueName, DEFAULT_QUEUE, isQueueName, liveName } from './queue-names.ts';
import { DatabaseQueue, MemoryQueue, RedisQueue, StoredQueue } from './stored-queue.ts';

const ENGINES = {
  database: { type: DatabaseQueue, names: DatabaseStore.names },
  redis: { type: RedisQueue, names: () => inject(BullQueues).names() },
  memory: { type: MemoryQueue, names: async () => [] },
};
const METHODS = ['getName', 'dispatch', 'count', 'popJob', 'markJobCompleted', 'markJobFailed', 'clear'] as const;

/** The app's queues. One comes into being, on the configured engine, when its name is first used. */
export class QueueService {
  readonly #container = inject(Container);
  readonly #registry = inject(JobRegistry);
  readonly #engine = ENGINES[inject(ConfigService).get('queue.engine')];
  readonly #queues = new Map<string, Queue>();

  /** Lets a name stand for a queue on another engine, or for one of your own. */
  register(name: string, queue: Queue): void {
    checkQueueName(name);
    const missing = METHODS.find((method) => typeof queue?.[method] !== 'function');
    if (missing) throw new KeelsonError('queue_invalid', `The queue "${name}" has no method ${missing}().`);
    this.#queues.set(name, queue);
  }

  /** A queue, or with a name such as `default-failed` its dead letters. */
  get(name: string): Queue {
    if (liveName(name) !== name) return this.getFailed(liveName(name));
    const known = this.#queues.get(name);
    if (known) return known;
    const queue = this.#container.run(() => new this.#engine.type(name));
    this.#queues.set(name, queue);
    return queue;
  }

  /** The queue named `default`. */
  getDefaultQueue(): Queue {
    return this.get(DEFAULT_QUEUE);
  }

  /** The dead letters of a queue, to list, retry or remove them. */
  getFailed(name = DEFAULT_QUEUE): DeadLetterQueue {
    const queue = this.get(liveName(name));
    if (queue instanceof StoredQueue) return queue.failed;
    throw new KeelsonError(
      'queue_invalid',
      `"${name}" is a queue of the app's own, so Keelson keeps no dead letters for it.`,
    );
  }

  /** The queues that this process has registered or used. */
  getQueueNames(): string[] {
    return [...new Set([DEFAULT_QUEUE, ...this.#queues.keys()])];
  }

  /** The same, and those that other processes have dispatched to. */
  async findQueueNames(): Promise<string[]> {
    const stored = (await this.#container.run<Promise<string[]>>(this.#engine.names)).filter(isQueueName).sort();
    return [...new Set([...this.getQueueNames(), ...stored])];
  }

  /** Queues a job, as part of the current transaction. Returns its id, or null if its unique key is taken. */
  dispatch(job: Job, options?: DispatchOptions): Promise<string | null>;
  /** The same with the most usual options in a row. `delay` is in seconds. */
  dispatch(job: Job, queue?: string, delay?: number, maxAttempts?: number): Promise<string | null>;
  async dispatch(
    job: Job,
    given?: DispatchOptions | string,
    delay?: number,
    maxAttempts?: number,
  ): Promise<string | null> {
    const { queue: name = DEFAULT_QUEUE, ...options } = optionsFor(
      job,
      given === undefined || typeof given === 'string' ? { queue: given, delay, maxAttempts } : given,
    );
    const queue = this.get(name);
    if (!(queue instanceof StoredQueue)) {
      const codec = this.#container.get(JobCodec);
      await codec.write(job, options);
      job.setJobId(codec.newId());
    }
    return queue.dispatch(job, options);
  }

  /** Queues many jobs in few round trips, and returns their ids. */
  async dispatchMany(jobs: readonly Job[], options: Omit<DispatchOptions, 'unique'> = {}): Promise<string[]> {
    if (!Array.isArray(jobs)) throw new KeelsonError('declaration_invalid', 'dispatchMany() takes a list of jobs.');
    const names = new Set(jobs.map((job) => optionsFor(job, options).queue ?? DEFAULT_QUEUE));
    if (names.size > 1) {
      throw new KeelsonError(
        'declaration_invalid',
        `dispatchMany() takes the jobs of one queue, and these are for ${[...names].join(', ')}.`,
      );
    }
    const queue = this.get([...names][0] ?? DEFAULT_QUEUE);
    if (queue instanceof StoredQueue) return queue.dispatchMany(jobs, options);
    const ids: string[] = [];
    for (const job of jobs) ids.push((await this.dispatch(job, options)) ?? job.getJobId());
    return ids;
  }

  /** The jobs that wait, delayed ones included. */
  async count(queue = DEFAULT_QUEUE): Promise<number> {
    return this.get(queue).count();
  }

  /** How many jobs are in each state. A queue of the app's own tells only how many wait. */
  async counts(name = DEFAULT_QUEUE): Promise<QueueCounts> {
    const queue = this.get(liveName(name));
    return queue instanceof StoredQueue
      ? queue.counts()
      : { ready: await queue.count(), delayed: 0, running: 0, failed: 0 };
  }

  /** Takes the next job that is due, for a loop of your own. Mark it on its queue afterwards. */
  async popJob(queue = DEFAULT_QUEUE): Promise<Job | null> {
    return this.get(queue).popJob();
  }

  /** Removes the jobs that wait. Running jobs stay, and so do dead letters unless theirs is the queue named. */
  async clear(queue = DEFAULT_QUEUE): Promise<void> {
    await this.get(queue).clear();
  }

  /** Removes the jobs that wait in every queue. Running jobs and dead letters stay. */
  async clearAll(): Promise<void> {
    for (const name of await this.findQueueNames()) await this.clear(name);
  }

  /** For a handler that is not exported from `jobs/` with its `static job`. */
  registerJobHandler<J extends Job>(job: JobClass<J>, handler: JobHandlerClass<J>): void {
    this.#registry.register(job, handler, 'registerJobHandler()');
  }

  /** The handler of a job. Throws `job_unknown` if there is none. */
  async getJobHandler<J extends Job>(job: J): Promise<JobHandler<J>> {
    await this.#registry.load();
    return this.#registry.handlerFor(job.getJobName());
  }
}
