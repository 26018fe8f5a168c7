import { checkOptions, inject, KeelsonError } from '../kernel/index.ts';
import type { JobStore } from './engines/job-store.ts';
import { PayloadJob } from './jobs/declared-job.ts';
import type { Job } from './jobs/job.ts';
import { JobCodec, readPayload } from './jobs/job-codec.ts';
import { JobRegistry } from './jobs/job-registry.ts';
import type { FailedJob, Queue } from './queue.ts';
import { DEAD_SUFFIX, refuseDeadLetters } from './queue-names.ts';

const LONGEST_LIST = 1000;

/** A payload that is broken is the very thing to look at here. */
function readLeniently(text: string): unknown {
  try {
    return readPayload(text);
  } catch {
    return text;
  }
}

function checkIds(ids: readonly string[] | undefined): string[] | undefined {
  if (ids === undefined) return undefined;
  // Any other text is the id of no job, and must not reach Redis as part of a key.
  if (Array.isArray(ids)) return [...new Set(ids)].filter((id) => /^[\da-f-]{36}$/.test(id));
  throw new KeelsonError('declaration_invalid', 'Give the ids of the jobs as a list.');
}

/** The jobs of one queue that have failed for good. They stay until they are retried or removed. */
export class DeadLetterQueue implements Queue {
  readonly #store: JobStore;
  readonly #registry = inject(JobRegistry);
  readonly #codec = inject(JobCodec);
  readonly #popped = new Set<string>();

  /** @internal */
  constructor(store: JobStore) {
    this.#store = store;
  }

  /** Such as `default-failed`. */
  getName(): string {
    return this.#store.name + DEAD_SUFFIX;
  }

  /** Always refuses: only a failure puts a job here. */
  async dispatch(): Promise<never> {
    refuseDeadLetters(this.getName());
  }

  /** How many jobs have failed for good. */
  async count(): Promise<number> {
    return (await this.#store.counts()).failed;
  }

  /** The jobs with their errors, oldest failure first. By default 100, and at most 1000. */
  async list(options: { readonly limit?: number; readonly offset?: number } = {}): Promise<FailedJob[]> {
    checkOptions('list()', options, ['limit', 'offset']);
    const { limit = 100, offset = 0 } = options;
    if (!Number.isInteger(limit) || limit < 1 || limit > LONGEST_LIST || !Number.isSafeInteger(offset) || offset < 0) {
      throw new KeelsonError(
        'declaration_invalid',
        `The limit is a whole number from 1 to ${LONGEST_LIST}, and the offset one from 0.`,
      );
    }
    return (await this.#store.dead(limit, offset)).map((job) => ({ ...job, payload: readLeniently(job.payload) }));
  }

  /** Puts jobs back in their queue with all their attempts: those with these ids, or else all. Returns how many. */
  async retry(ids?: readonly string[]): Promise<number> {
    return this.#store.revive(checkIds(ids));
  }

  /** Removes the jobs with these ids, and returns how many there were. */
  async remove(ids: readonly string[]): Promise<number> {
    return this.#store.removeDead(checkIds(ids) ?? []);
  }

  /** The oldest job that this process has not taken yet. There is no lease here, so another process may get it too. */
  async popJob(): Promise<Job | null> {
    await this.#registry.load();
    const record = (await this.#store.dead(this.#popped.size + 1, 0)).find(({ id }) => !this.#popped.has(id));
    if (!record) return null;
    this.#popped.add(record.id);
    const read = async (): Promise<Job> => this.#codec.read(record);
    const job = await read().catch(() => new PayloadJob(record.name, readLeniently(record.payload)));
    job.setJobId(record.id);
    return job;
  }

  /** Removes the job. */
  async markJobCompleted(job: Job): Promise<void> {
    await this.remove([job.getJobId()]);
    this.#popped.delete(job.getJobId());
  }

  /** Leaves the job where it is, for `popJob()` to give again. */
  async markJobFailed(job: Job): Promise<void> {
    this.#popped.delete(job.getJobId());
  }

  /** Removes all of them. */
  async clear(): Promise<void> {
    await this.#store.removeDead();
    this.#popped.clear();
  }
}
