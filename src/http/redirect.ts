import { KeelsonError } from '../kernel/index.ts';
import { ClientError } from './failures/client-error.ts';
import { HttpResponse } from './http-response.ts';

export type RedirectStatus = 301 | 302 | 303 | 307 | 308;

/** Escapes that are there already stay, and a path cannot turn into another site's address. */
function locationFor(url: string): string {
  const escaped = String(url)
    .toWellFormed()
    .replace(/%(?![\da-f]{2})|[^\w\-.~:/?#[\]@!$&'()*+,;=%]/giu, encodeURIComponent);
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(escaped)?.[1];
  if (scheme === undefined) return escaped.replace(/^\/+/, '/');
  if (!/^(?:javascript|data|vbscript|file|blob)$/i.test(scheme)) return escaped;
  throw new ClientError('bad_request', ['keelson.errors.redirect', { scheme: scheme.toLowerCase() }]);
}

/** Answers with a redirect, from any depth. */
export class RedirectException extends Error {
  override readonly name = 'RedirectException';
  /** The target, escaped as it is sent. */
  readonly url: string;
  /** By default 302. */
  readonly status: RedirectStatus;

  /** Takes a path of the app, or a whole URL. */
  constructor(url: string, status: RedirectStatus = 302) {
    super('The request is redirected.');
    if (![301, 302, 303, 307, 308].includes(status)) {
      throw new KeelsonError('declaration_invalid', 'The status of a redirect is 301, 302, 303, 307 or 308.');
    }
    this.url = locationFor(url);
    this.status = status;
  }
}

export const redirectResponse = ({ status, url }: RedirectException): HttpResponse =>
  new HttpResponse(status).header('location', url);
