import { checkOptions } from './check-options.ts';
import { KeelsonError } from './keelson-error.ts';

/** What a task knows about its run. */
export interface TaskContext {
  /** Aborts when a scheduled task has lost its lock, or its process has been stopping for `server.shutdown_timeout`. */
  readonly signal: AbortSignal;
}

/** What `task()` takes. */
export interface TaskOptions {
  /** A cron pattern, such as `0 3 * * *` for three in the morning. */
  readonly schedule?: string | undefined;
  /** That of the schedule, such as `Europe/Berlin`. By default `app.timezone`. */
  readonly timezone?: string | undefined;
  /** Does the work. The task has failed if this throws. */
  readonly run: (context: TaskContext) => unknown;
}

/** A named piece of work. Make it with `task()`. */
export class Task {
  /** Its cron pattern, if it has one. */
  readonly schedule: string | undefined;
  /** The zone that was given for the schedule. */
  readonly timezone: string | undefined;
  readonly #run: TaskOptions['run'];

  /** @internal */
  constructor({ schedule, timezone, run }: TaskOptions) {
    this.schedule = schedule;
    this.timezone = timezone;
    this.#run = run;
  }

  /** Does the work, inside the current app and transaction. It takes no lock. */
  async run(context: TaskContext = { signal: new AbortController().signal }): Promise<void> {
    await this.#run(context);
  }
}

/** Declares a task. Export it from a file in `tasks/`; the export's name is the task's. */
export function task(options: TaskOptions): Task {
  checkOptions('task()', options, ['schedule', 'timezone', 'run']);
  if (typeof options.run !== 'function') throw new KeelsonError('declaration_invalid', 'task() needs a run function.');
  if (options.timezone !== undefined && options.schedule === undefined) {
    throw new KeelsonError('declaration_invalid', 'task() has a timezone, but no schedule for it to apply to.');
  }
  return new Task(options);
}
