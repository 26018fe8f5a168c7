import { ConfigService } from '../../config/index.ts';
import { storableText } from '../../database/index.ts';
import { codeOf, ErrorReport, ErrorReporter, inject, Redactor } from '../../kernel/index.ts';
import { Logger } from '../../logging/index.ts';
import type { Failure } from '../engines/job-store.ts';
import { isFinal } from '../jobs/exceptions.ts';
import { DEAD_SUFFIX } from '../queue-names.ts';
import type { Lease } from './leases.ts';

/** The milliseconds before the next attempt. `most` is in seconds. */
export const backoff = (attempts: number, most: number): number => Math.ceil(Math.min(2 ** attempts, most) * 1000);

/** Decides what follows a failed attempt, and makes that known. */
export class Failures {
  readonly #mostSeconds = inject(ConfigService).get('queue.max_backoff');
  readonly #redactor = inject(Redactor);
  readonly #reporter = inject(ErrorReporter);
  readonly #log = inject(Logger);

  judge({ claim, source }: Lease, error: unknown): Failure {
    const { id, name, maxAttempts } = claim;
    const attempt = claim.attempts + 1;
    const isOver = attempt >= maxAttempts || isFinal(error) || codeOf(error) === 'job_crashed';
    const retryIn = isOver ? null : backoff(attempt, this.#mostSeconds);
    const { name: kind, message, stack } = new ErrorReport(error, undefined, this.#redactor);
    const context = { job: id, queue: source.name, attempt, maxAttempts };
    if (retryIn === null) {
      const fate = claim.job ? '' : `, and goes to ${source.name}${DEAD_SUFFIX}`;
      this.#log.error(`The job ${name} has failed${fate}. ${message}`, context);
      this.#reporter.report(error, { kind: 'job', name, id, queue: source.name });
    } else {
      this.#log.warning(`The job ${name} has failed, and runs again in ${retryIn / 1000} s. ${message}`, context);
    }
    const text = stack.includes(message) && stack !== '' ? stack : `${kind}: ${message}\n${stack}`.trimEnd();
    return { error, retryIn, text: storableText(text) };
  }
}
