import type { FastifyReply, FastifyRequest } from 'fastify';
import { ConfigService } from '../config/index.ts';
import { DatabaseError } from '../database/index.ts';
import {
  Container,
  describeRequest,
  ErrorReporter,
  inject,
  messageOf,
  Redactor,
  type RequestInfo,
  runInContext,
} from '../kernel/index.ts';
import { Logger } from '../logging/index.ts';
import { errorPage } from './error-page.ts';
import { problemAnswer, problemFor } from './problem.ts';
import type { Answer, Route } from './route.ts';
import { BASE_HEADERS } from './security-headers.ts';

type Work = (request: RequestInfo) => Promise<Answer>;

/** Gives each request its context, and an answer whatever happens. */
export class Responder {
  /** Once set, each answer also closes its connection. */
  closing = false;
  /** How many requests are being worked on, whether or not their clients still wait. */
  open = 0;
  readonly #container = inject(Container);
  readonly #reporter = inject(ErrorReporter);
  readonly #redactor = inject(Redactor);
  readonly #logger = inject(Logger);
  readonly #debug = inject(ConfigService).get('app.debug');

  /** @param errors How a failure is shown. Without it, that depends on what the client accepts. */
  respond(raw: FastifyRequest, reply: FastifyReply, errors: Route['errors'] | undefined, work: Work): void {
    const { id, method, url, ip, headers } = raw;
    const request: RequestInfo = { id, method, url, ip, headers, params: (raw.params ?? {}) as RequestInfo['params'] };
    void runInContext({ container: this.#container, request }, async () => {
      const started = this.#logger.isEnabled('debug') ? performance.now() : undefined;
      this.open++;
      const answer = await work(request)
        .catch((error) => this.#failure(error, request, errors))
        // An error can be so odd that describing it fails.
        .catch((error) =>
          this.#failure(new Error('An error could not be described.', { cause: error }), request, errors),
        );
      this.open--;
      if (this.closing) reply.header('connection', 'close');
      reply
        .code(answer.status)
        .headers(BASE_HEADERS)
        .header('x-request-id', id)
        .headers(answer.headers)
        .send(answer.body);
      if (started === undefined) return;
      const line = `${method} ${describeRequest(request, this.#redactor).url} ${answer.status}`;
      this.#logger.debug(line, { ms: Math.round(performance.now() - started) });
    });
  }

  #failure(error: unknown, request: RequestInfo, errors: Route['errors'] | undefined): Answer {
    let problem = problemFor(error, request.id);
    if (problem.status >= 500) {
      this.#reporter.report(error);
      if (this.#debug) problem = { ...problem, detail: this.#redactor.text(messageOf(error)) };
    } else if (error instanceof DatabaseError) {
      // A value that does not fit has got past the input's schema, which is worth a developer's look.
      this.#logger.log(error.code === 'value_invalid' ? 'warning' : 'notice', error.message, { code: error.code });
    }
    const wantsHtml = !request.url.startsWith('/api/') && request.headers.accept?.includes('text/html');
    return (errors ? errors === 'html' : wantsHtml) ? errorPage(problem) : problemAnswer(problem);
  }
}
