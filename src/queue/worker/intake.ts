import { inject } from '../../kernel/index.ts';
import { CustomSource } from '../engines/custom-source.ts';
import type { JobSource } from '../engines/job-store.ts';
import { checkQueueName } from '../queue-names.ts';
import { QueueService } from '../queue-service.ts';
import { StoredQueue } from '../stored-queue.ts';
import { type Lease, Leases } from './leases.ts';
import type { Outages } from './outages.ts';

// In milliseconds.
const TIDYING_APART = 250;
const SEARCHES_APART = 1000;
const AFTER_FAILURE = 1000;

interface Feed {
  readonly source: JobSource;
  readonly unwatch: () => void;
  askAt: number;
  rings: number;
  tidyAt: number;
  /** Whether it has run out of jobs, and not rung since. */
  isDry: boolean;
}

/** Claims from a worker's queues in turn, and leaves an empty one alone until it rings or the sleep is over. */
export class Intake {
  readonly #queues = inject(QueueService);
  readonly #leases = inject(Leases);
  readonly #feeds = new Map<string, Feed>();
  readonly #sleep: number;
  readonly #outages: Outages;
  readonly #onRing: () => void;
  readonly #takesAll: boolean;
  #searchAt: number;

  constructor(names: readonly string[] | 'all', sleep: number, outages: Outages, onRing: () => void) {
    this.#sleep = sleep;
    this.#outages = outages;
    this.#onRing = onRing;
    this.#takesAll = names === 'all';
    this.#searchAt = this.#takesAll ? 0 : Infinity;
    const first = names === 'all' ? this.#queues.getQueueNames() : names;
    for (const name of first) checkQueueName(name);
    for (const name of first) this.#add(name);
  }

  /** When there is next a queue to ask, by `performance.now()`. */
  dueAt(needed: number): number {
    return Math.min(this.#searchAt, ...this.#open(needed).map(([, { askAt }]) => askAt));
  }

  get largestClaim(): number {
    return Math.max(0, ...[...this.#feeds.values()].map(({ source }) => source.largestClaim ?? Infinity)) || Infinity;
  }

  get isDry(): boolean {
    return this.#searchAt > 0 && [...this.#feeds.values()].every(({ isDry }) => isDry);
  }

  /** Has every queue asked again. */
  rouse(): void {
    if (this.#takesAll) this.#searchAt = 0;
    for (const feed of this.#feeds.values()) [feed.askAt, feed.tidyAt, feed.isDry] = [0, 0, false];
  }

  /** Asks the queue whose turn it is, for `needed` jobs or, if it can take them back, for `wanted`. Never rejects. */
  async claim(needed: number, wanted: number): Promise<Lease[]> {
    const now = performance.now();
    if (now >= this.#searchAt) await this.#search();
    const [name, feed] = this.#open(needed).find(([, { askAt }]) => askAt <= now) ?? [];
    if (name === undefined || !feed) return [];
    this.#feeds.delete(name);
    this.#feeds.set(name, feed);
    const count = feed.source.lendsAhead ? Math.min(wanted, feed.source.largestClaim ?? wanted) : needed;
    try {
      if (now >= feed.tidyAt) {
        feed.tidyAt = now + TIDYING_APART;
        await feed.source.tidy();
      }
      const { rings } = feed;
      const leases = await this.#leases.take(feed.source, count);
      if (leases.length < count) feed.tidyAt = 0;
      feed.isDry = leases.length < count && feed.rings === rings;
      if (feed.isDry) feed.askAt = now + this.#sleep;
      this.#outages.answered(feed.source.name);
      return leases;
    } catch (error) {
      feed.askAt = performance.now() + AFTER_FAILURE;
      feed.isDry = false;
      this.#outages.failed(feed.source.name, error);
      return [];
    }
  }

  close(): void {
    for (const { unwatch } of this.#feeds.values()) unwatch();
  }

  #open(needed: number): [string, Feed][] {
    return [...this.#feeds].filter(([, { source }]) => needed > 0 || source.lendsAhead);
  }

  async #search(): Promise<void> {
    // An engine that is down shows in the claims.
    const names = await this.#queues.findQueueNames().catch(() => []);
    for (const name of names) this.#add(name);
    this.#searchAt = performance.now() + SEARCHES_APART;
  }

  #add(name: string): void {
    if (this.#feeds.has(name)) return;
    const queue = this.#queues.get(name);
    const source = queue instanceof StoredQueue ? queue.store : new CustomSource(name, queue);
    const unwatch = source.watch(() => {
      feed.askAt = 0;
      feed.isDry = false;
      feed.rings++;
      this.#onRing();
    });
    const feed: Feed = { source, unwatch, askAt: 0, rings: 0, tidyAt: 0, isDry: false };
    this.#feeds.set(name, feed);
  }
}
