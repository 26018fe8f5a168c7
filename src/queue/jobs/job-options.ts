import { checkOptions, KeelsonError } from '../../kernel/index.ts';
import { checkRanges } from '../number-ranges.ts';

/** What a kind of job can set for all of its kind. */
export interface JobOptions {
  /** By default `default`. */
  readonly queue?: string | undefined;
  /** By default 3. */
  readonly maxAttempts?: number | undefined;
  /** From -1000 to 1000, and by default 0. Higher runs sooner. */
  readonly priority?: number | undefined;
  /** The seconds that an attempt may take. By default `queue.timeout`. */
  readonly timeout?: number | undefined;
  /** In bytes. By default `queue.payload_limit`. */
  readonly payloadLimit?: number | undefined;
}

/** What `dispatch()` takes. */
export interface DispatchOptions extends JobOptions {
  /** The seconds to wait before the first attempt. */
  readonly delay?: number | undefined;
  /** While a job of the same kind with this key waits or runs in the queue, the new one is dropped. */
  readonly unique?: string | undefined;
}

export const JOB_OPTIONS = ['queue', 'maxAttempts', 'priority', 'timeout', 'payloadLimit'];
export const HIGHEST_PRIORITY = 1000;
/** MariaDB takes statements of up to 16 MiB. */
export const LARGEST_PAYLOAD = 15 * 1024 * 1024;

const DISPATCH_OPTIONS = [...JOB_OPTIONS, 'delay', 'unique'];
const TEN_YEARS = 3653 * 86_400;
const RANGES = {
  maxAttempts: ['a whole number', 1, 100_000],
  priority: ['a whole number', -HIGHEST_PRIORITY, HIGHEST_PRIORITY],
  payloadLimit: ['a whole number', 1, LARGEST_PAYLOAD],
  timeout: ['a number of seconds', 0.001, TEN_YEARS],
  delay: ['a number of seconds', 0, TEN_YEARS],
} as const;

export function checkDispatchOptions(owner: string, options: DispatchOptions): void {
  checkOptions(owner, options, DISPATCH_OPTIONS);
  checkRanges(owner, options, RANGES);
  const { unique } = options;
  if (unique !== undefined && (typeof unique !== 'string' || unique === '' || unique.length > 1000)) {
    throw new KeelsonError('declaration_invalid', `"unique" of ${owner} is a text of 1 to 1000 characters.`);
  }
}
