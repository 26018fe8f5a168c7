import { ERRORS, inject, KeelsonError } from '../kernel/index.ts';
import { buildUrl, type PathValues, type QueryValues } from './build-url.ts';
import { ClientError } from './failures/client-error.ts';
import {
  BlacklistException,
  HttpForbiddenException,
  HttpNotFoundException,
  HttpUnauthorizedException,
} from './failures/exceptions.ts';
import { HttpResponse } from './http-response.ts';
import { type Message, Messages } from './messages.ts';
import { RedirectException, type RedirectStatus, redirectResponse } from './redirect.ts';

const failing = (failure: KeelsonError): HttpResponse =>
  Object.assign(new HttpResponse(ERRORS[failure.code].status), { failure });

/** Makes responses for a handler to return. Each gives the same answer as throwing its exception. */
export class ResponseEmitter {
  /** A redirect to a path of the app, or to a whole URL. */
  redirect(url: string, status: RedirectStatus = 302): HttpResponse {
    const failure = new RedirectException(url, status);
    return Object.assign(redirectResponse(failure), { failure });
  }

  /** A redirect to a template such as `/notes/{id}`, perhaps with a message for the next page. */
  buildRedirect(template: string, values: PathValues = {}, message?: Message | string): HttpResponse {
    return this.buildQueryRedirect(template, values, {}, message);
  }

  /** The same with a query. Values that are null or undefined are left out. */
  buildQueryRedirect(
    template: string,
    values: PathValues,
    query: QueryValues,
    message?: Message | string,
  ): HttpResponse {
    const response = this.redirect(buildUrl(template, values, query));
    const note: Message | undefined = typeof message === 'string' ? { type: 'info', text: message } : message;
    if (note) inject(Messages).addMessage(note.type, note.text, note.extra);
    return response;
  }

  /** A 500, which is reported. The client sees the title and details only in debug mode. */
  error(title: string, details?: string): HttpResponse {
    return failing(new KeelsonError('internal_error', details ? `${title}: ${details}` : title));
  }

  /** A 401. */
  unauthorized(message?: string): HttpResponse {
    return failing(new HttpUnauthorizedException(message));
  }

  /** A 403. */
  forbidden(message?: string): HttpResponse {
    return failing(new HttpForbiddenException(message));
  }

  /** A 403 for a client that is barred altogether. */
  blacklisted(message?: string): HttpResponse {
    return failing(new BlacklistException(message));
  }

  /** A 404. */
  notFound(message?: string): HttpResponse {
    return failing(new HttpNotFoundException(message));
  }

  /** A 405, with the methods that would work. */
  methodNotAllowed(allowed: readonly string[] = []): HttpResponse {
    const methods = allowed.join(', ');
    const key = methods ? 'keelson.errors.methods' : 'keelson.errors.method';
    return failing(new ClientError('method_not_allowed', [key, { methods }])).header('allow', methods);
  }
}
