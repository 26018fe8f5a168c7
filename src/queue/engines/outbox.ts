import { ConfigService } from '../../config/index.ts';
import { Engine } from '../../database/index.ts';
import { Container, inject, messageOf } from '../../kernel/index.ts';
import { Logger } from '../../logging/index.ts';
import { BullQueues } from './bull-queues.ts';
import { DatabaseStore } from './database-store.ts';
import type { Claim, NewJob } from './job-store.ts';

/** No queue of an app can have this name. */
const OUTBOX = '(outbox)';

const AT_ONCE = 100;
/** How many milliseconds a worker waits between looks for what a dead process has left. */
const SWEEPS_APART = 1000;

/** The first line of a row's payload. The job's own payload follows it, and so is not escaped a second time. */
interface Label extends Omit<NewJob, 'payload'> {
  readonly queue: string;
  readonly dispatchedAt: number;
}

function unwrap({ payload }: Claim): [queue: string, job: NewJob] {
  const end = payload.indexOf('\n');
  const { queue, dispatchedAt, delay, ...job }: Label = JSON.parse(payload.slice(0, end));
  return [
    queue,
    { ...job, payload: payload.slice(end + 1), delay: delay && Math.max(0, dispatchedAt + delay - Date.now()) },
  ];
}

/** Jobs for Redis that were dispatched in a transaction. They commit with it as rows, and are then passed on. */
export class Outbox {
  readonly #container = inject(Container);
  readonly #engine = inject(Engine);
  readonly #redis = inject(BullQueues);
  readonly #lease = Math.ceil(inject(ConfigService).get('queue.lease') * 1000);
  readonly #rows = new DatabaseStore(OUTBOX);
  #last: Promise<void> = Promise.resolve();
  #next: Promise<void> | undefined;
  #sweptAt = -Infinity;
  #isFailing = false;

  async add(queue: string, jobs: readonly NewJob[]): Promise<void> {
    const rows = jobs.map(({ payload, ...job }): NewJob => {
      const label: Label = { ...job, queue, dispatchedAt: Date.now() };
      return { ...job, payload: `${JSON.stringify(label)}\n${payload}`, delay: 0, priority: 0, uniqueKey: null };
    });
    await this.#rows.insert(rows);
    if (!this.#engine.awaitingCommit.includes(this.#flush)) await this.#engine.afterCommit(this.#flush);
  }

  /** Passes on what others have left behind. It is not waited for: a database that is down must not stop Redis's jobs. */
  sweep(): void {
    if (performance.now() - this.#sweptAt < SWEEPS_APART) return;
    this.#sweptAt = Infinity;
    void this.#container.run(async () => {
      await this.#attempt(() => this.#rows.tidy());
      await this.#flush();
      this.#sweptAt = performance.now();
    });
  }

  /** Passes on what waits, so that it can be counted or cleared. A transaction cannot wait for that on SQLite. */
  async drain(): Promise<void> {
    if (!this.#engine.inTransaction) await this.#flush();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#last;
  }

  /** Commits that come during one round share the next. */
  readonly #flush = (): Promise<void> => {
    this.#next ??= this.#last.then(() => {
      this.#next = undefined;
      return this.#container.run(() => this.#attempt(() => this.#forward()));
    });
    this.#last = this.#next;
    return this.#next;
  };

  async #attempt(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (!this.#isFailing)
        inject(Logger).warning(
          `Committed jobs wait in the database until a worker can pass them on to Redis. ${messageOf(error)}`,
        );
      this.#isFailing = true;
    }
  }

  async #forward(): Promise<void> {
    for (let isFull = true; isFull; ) {
      const claims = await this.#rows.claim(AT_ONCE, this.#lease);
      if (claims.length === 0) return;
      const jobs = claims.map(unwrap);
      try {
        for (const queue of new Set(jobs.map(([name]) => name))) {
          await this.#redis.push(
            queue,
            jobs.filter(([name]) => name === queue).map(([, job]) => job),
          );
        }
      } catch (error) {
        await this.#rows.release(claims);
        throw error;
      }
      await this.#rows.complete(claims);
      this.#isFailing = false;
      isFull = claims.length === AT_ONCE;
    }
  }
}
