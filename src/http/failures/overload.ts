import { ConfigService } from '../../config/index.ts';
import { inject, KeelsonError } from '../../kernel/index.ts';
import { Logger } from '../../logging/index.ts';
import type { Exchange } from '../exchange.ts';
import { HttpResponse } from '../http-response.ts';
import { asksForHtml } from '../request-traits.ts';
import { problemFor, problemResponse } from './problem.ts';

/** In milliseconds. */
const WARNINGS_APART = 60_000;

/** Answers the requests that a full server turns away. That runs none of the app's code, and reports no error. */
export class Overload {
  readonly #error = new KeelsonError('overloaded', 'The server is past its capacity.');
  #warnedAt = -Infinity;

  answer({ request }: Exchange): HttpResponse {
    if (performance.now() - this.#warnedAt > WARNINGS_APART) this.#warn();
    const problem = problemFor(this.#error, request.id);
    const response = asksForHtml(request)
      ? new HttpResponse(problem.status).send(problem.detail)
      : problemResponse(problem);
    // Clients that were refused together should not all come back together.
    return response.header('retry-after', 1 + Math.floor(Math.random() * 3));
  }

  #warn(): void {
    this.#warnedAt = performance.now();
    const { request_limit, wait_limit } = inject(ConfigService).get('server');
    inject(Logger).warning(
      `Requests are turned away, because ${request_limit} are open (server.request_limit) or they have waited ${wait_limit} s (server.wait_limit).`,
    );
  }
}
