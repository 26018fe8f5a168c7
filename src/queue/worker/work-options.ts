import { checkOptions, KeelsonError } from '../../kernel/index.ts';
import { checkRanges, rangeFault } from '../number-ranges.ts';

/** What a worker takes. Times are in seconds. */
export interface WorkOptions {
  /** By default `['default']`. With `'all'`, also queues that come into being later. */
  readonly queues?: readonly string[] | 'all' | undefined;
  /** How many jobs run at once. By default `queue.concurrency`. */
  readonly concurrency?: number | undefined;
  /** Stops after this many attempts. */
  readonly maxJobs?: number | undefined;
  /** Starts no job after this long. */
  readonly maxRuntime?: number | undefined;
  /** How long to wait before asking an empty queue again. By default 1. */
  readonly emptySleep?: number | undefined;
  /** Stops once no job is due. */
  readonly stopWhenEmpty?: boolean | undefined;
  /** Stops when this aborts. */
  readonly signal?: AbortSignal | undefined;
}

/** How the attempts of a worker's run have ended. */
export interface WorkResult {
  /** The attempts that succeeded. */
  readonly done: number;
  /** The attempts that failed, whether or not another follows. */
  readonly failed: number;
}

const WORK_RANGES = {
  concurrency: ['a whole number', 1, 1000],
  maxJobs: ['a whole number', 1, 1e15],
  maxRuntime: ['a number of seconds', 0.001, 1e9],
  emptySleep: ['a number of seconds', 0.001, 3600],
} as const;

export type NumberOption = keyof typeof WORK_RANGES;

/** What an option needs, if the value is not that. */
export function workOptionFault(name: NumberOption, value: unknown): string | undefined {
  return rangeFault(WORK_RANGES[name], value);
}

export function checkWorkOptions(options: WorkOptions): void {
  checkOptions('work()', options, ['queues', ...Object.keys(WORK_RANGES), 'stopWhenEmpty', 'signal']);
  checkRanges('work()', options, WORK_RANGES);
  const { queues = 'all' } = options;
  if (queues === 'all' || (Array.isArray(queues) && queues.length > 0)) return;
  throw new KeelsonError('declaration_invalid', `"queues" of work() is a list of names, or 'all'.`);
}
