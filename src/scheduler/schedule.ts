import type { Cron } from 'croner';
import { isTimeZone } from '../config/index.ts';
import { KeelsonError, messageOf, requirePackage } from '../kernel/index.ts';

const PATTERN = /^\s*(?:@[a-z]+|[^\s:]+(?:\s+[^\s:]+){4,5})\s*$/i;

/** The ticks of a cron pattern in a time zone. Times are milliseconds since 1970. */
export class Schedule {
  readonly pattern: string;
  readonly timezone: string;
  readonly #cron: Cron;

  /** `owner` names the task, for errors. */
  constructor(owner: string, pattern: string, timezone: string) {
    const invalid = (message: string): KeelsonError => new KeelsonError('declaration_invalid', `${owner}: ${message}`);
    if (typeof pattern !== 'string' || !PATTERN.test(pattern)) {
      throw invalid(`"${pattern}" is no schedule. Give minute, hour, day, month and weekday, as in "0 3 * * *".`);
    }
    if (!isTimeZone(timezone)) throw invalid(`"${timezone}" is no time zone. Use one such as UTC or Europe/Berlin.`);
    this.pattern = pattern;
    this.timezone = timezone;
    try {
      const croner: typeof import('croner') = requirePackage('croner');
      // As in the Unix cron: a pattern that names its hours and minutes runs once when the clock repeats or skips them.
      this.#cron = new croner.Cron(pattern.trim(), { timezone, fixedTimeRule: 'no-wildcard' });
    } catch (error) {
      throw invalid(`"${pattern}" is no schedule. ${messageOf(error).replace(/^CronPattern: /, '')}`);
    }
    if (this.after(Date.now()) === Infinity) throw invalid(`The schedule "${pattern}" names a day that never comes.`);
  }

  /** The first tick that is later than `time`. */
  after(time: number): number {
    return this.#cron.nextRun(new Date(time))?.getTime() ?? Infinity;
  }
}
