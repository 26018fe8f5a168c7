import { ConfigService } from '../../config/index.ts';
import { DatabaseError } from '../../database/index.ts';
import { ErrorReport, ErrorReporter, inject, messageOf, Redactor } from '../../kernel/index.ts';
import { Logger } from '../../logging/index.ts';
import { buildUrl } from '../build-url.ts';
import { withDeadline } from '../deadline.ts';
import type { Exchange } from '../exchange.ts';
import { finishResponse } from '../finish-response.ts';
import { HttpResponse } from '../http-response.ts';
import { Authenticator } from '../identity.ts';
import { cutOff } from '../input/body-chunks.ts';
import { RedirectException, redirectResponse } from '../redirect.ts';
import { asksForHtml, isUnderApi } from '../request-traits.ts';
import type { Route } from '../route.ts';
import { type Failure, handlerFor, runHandler } from './error-handlers.ts';
import { errorPage } from './error-page.ts';
import { linesOf, type Problem, problemFor, problemResponse } from './problem.ts';

/** Of a response that came to nothing, these described the body that it would have had. */
const BODY_HEADER = /^(?:content-(?!range)|cache-control|expires|etag|last-modified|accept-ranges|location)/;
/** In seconds. */
const RETRY_AFTER = '5';

function plainText(problem: Problem): HttpResponse {
  const { status, code, title, detail, requestId } = problem;
  const response = new HttpResponse(status);
  if (status >= 500) return response.send(`Error: ${detail} Request ${requestId}`);
  if ([403, 404, 405].includes(status)) return response.send(code === 'blacklisted' ? 'Blacklisted' : title);
  return response.send([title, ...linesOf(problem)].join('\n'));
}

/** Turns whatever was thrown into a response, in the form that suits the client. It never fails itself. */
export class Failures {
  readonly #reporter = inject(ErrorReporter);
  readonly #redactor = inject(Redactor);
  readonly #logger = inject(Logger);
  readonly #config = inject(ConfigService);

  async answer(error: unknown, exchange: Exchange, kind: Route['kind'] | undefined): Promise<HttpResponse> {
    const { headers } = exchange.response;
    for (const name of Object.keys(headers)) {
      if (BODY_HEADER.test(name) || headers[name]?.match(/^bytes \d/)) Reflect.deleteProperty(headers, name);
    }
    if (error instanceof RedirectException) return redirectResponse(error);
    let failure: Failure;
    try {
      failure = this.#describe(exchange.isFarewell(error) ? cutOff() : error, exchange);
    } catch {
      failure = this.#describe(new Error('An error was thrown that could not be described.'), exchange);
    }
    const response = await this.#show(failure, exchange, kind);
    if (response.status !== 303 && failure.problem.status === 401)
      response.with({ 'www-authenticate': headers['www-authenticate'] ?? 'Bearer' });
    if (response.status === 503) response.with({ 'retry-after': headers['retry-after'] ?? RETRY_AFTER });
    if (failure.problem.code === 'request_timeout') response.header('connection', 'close');
    return response;
  }

  #describe(error: unknown, { request }: Exchange): Failure {
    const problem = problemFor(error, request.id);
    if (problem.status < 500) {
      // Something has got past the input's schema, which is worth a developer's look.
      if (error instanceof DatabaseError && error.code !== 'row_missing') {
        this.#logger.log(error.code === 'value_invalid' ? 'warning' : 'notice', error.message, { code: error.code });
      }
      // A filter is as likely to be the developer's as the client's.
      const showsCause = problem.code === 'filter_invalid' && this.#config.get('app.debug');
      return { problem: showsCause ? { ...problem, detail: messageOf(error) } : problem, report: undefined };
    }
    const report = new ErrorReport(error, request, this.#redactor);
    this.#reporter.report(error);
    const details = this.#config.get('app.debug') && { detail: report.message, stack: report.stack.split('\n') };
    return { problem: { ...problem, ...details }, report };
  }

  async #show(failure: Failure, exchange: Exchange, kind: Route['kind'] | undefined): Promise<HttpResponse> {
    const { problem, report } = failure;
    const { url, headers } = exchange.request;
    const isBrowser = asksForHtml(exchange.request);
    const isApi = kind ? kind === 'api' : isUnderApi(exchange.request);
    const speaksJson =
      /json/i.test(String(headers['content-type']).split(';')[0] ?? '') ||
      (!isBrowser && /json/i.test(String(headers.accept)));
    if (speaksJson || (isApi && !isBrowser)) return problemResponse(problem);
    const mustSignIn = problem.status === 401 && isBrowser && !isApi;
    const login = mustSignIn && (this.#config.get('pages.login_path') ?? inject(Authenticator).loginPath);
    if (login && url.split('?')[0] !== login) {
      const returnTo = url.replace(/^[/\\]+/, '/');
      return new HttpResponse(303).header('location', buildUrl(login, {}, { returnTo }));
    }
    const handler = handlerFor(problem);
    if (handler !== undefined) return this.#handled(handler, failure, exchange);
    if (report && problem.stack && isBrowser)
      return (await import('./debug-page.ts')).debugPage(problem.status, report);
    if (isApi) return problemResponse(problem);
    return isBrowser ? errorPage(problem) : plainText(problem);
  }

  async #handled(handler: unknown, failure: Failure, exchange: Exchange): Promise<HttpResponse> {
    try {
      const seconds = this.#config.get('server.handler_timeout');
      const response = await withDeadline(exchange, seconds, runHandler(handler, exchange.request, failure));
      return finishResponse(response);
    } catch (error) {
      if (error instanceof RedirectException) return redirectResponse(error);
      this.#reporter.report(new Error(`The error handler for ${failure.problem.status} failed.`, { cause: error }));
      return plainText(failure.problem);
    }
  }
}
