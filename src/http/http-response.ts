import { validateHeaderName } from 'node:http';
import { Readable } from 'node:stream';
import type { ComponentChildren } from 'preact';
import { checkOptions, findContext, requirePackage, toJson } from '../kernel/index.ts';
import { contentDisposition } from './files/content-disposition.ts';

export const HTML_TYPE = 'text/html; charset=utf-8';

/** How a cookie is kept. By default for the whole site until the browser closes, out of reach of scripts and other sites. */
export interface CookieOptions {
  /** In seconds. */
  readonly maxAge?: number;
  /** By default `/`. */
  readonly path?: string;
  /** By default only this host. */
  readonly domain?: string;
  /** With false, scripts can read it. */
  readonly httpOnly?: boolean;
  /** By default whenever the request came over HTTPS. */
  readonly secure?: boolean;
  /** By default `'lax'`. */
  readonly sameSite?: 'lax' | 'strict' | 'none';
}

/** Text or bytes, at once or piece by piece. */
export type Body = string | Uint8Array | AsyncIterable<string | Uint8Array>;

const percentEncoded = (text: string): string => Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');

/** An answer to a request. Each method returns the response itself. */
export class HttpResponse {
  /** From 200 to 599. An endpoint's 200 without a body is sent as 204. */
  status: number;
  /** Names are in lower case. Set them with `header`. */
  readonly headers: Readonly<Record<string, string>> = {};
  /** @internal */
  body: Body | undefined;
  /** @internal The lines of `Set-Cookie`. */
  readonly cookies: string[] = [];
  /** @internal JSX, which is rendered when the response is sent. */
  markup: { readonly content: ComponentChildren } | undefined;
  /** @internal What the request asks for of it becomes the body. */
  file: File | undefined;
  /** @internal The response stands for this failure, and is answered as if that had been thrown. */
  failure: unknown;

  /** An empty response, for middleware that answers by itself. A handler is given one. */
  constructor(status = 200) {
    this.status = status;
  }

  /** Sets a header. A character that a header cannot hold, such as a line break, is percent-encoded. */
  header(name: string, value: string | number): this {
    validateHeaderName(name);
    const text = String(value).replace(/[^ -~]+/g, percentEncoded);
    if (name.toLowerCase() === 'set-cookie') this.cookies.push(text);
    else Object.assign(this.headers, { [name.toLowerCase()]: text });
    return this;
  }

  /** Sets a cookie, or with null removes it. */
  cookie(name: string, value: string | null, options: CookieOptions = {}): this {
    checkOptions('cookie()', options, ['maxAge', 'path', 'domain', 'httpOnly', 'secure', 'sameSite']);
    const { stringifySetCookie }: typeof import('cookie') = requirePackage('cookie');
    const {
      path = '/',
      httpOnly = true,
      sameSite = 'lax',
      secure = findContext()?.request?.protocol === 'https',
    } = options;
    const maxAge = value === null ? 0 : options.maxAge;
    this.cookies.push(
      stringifySetCookie(name, value?.toWellFormed() ?? '', { ...options, path, httpOnly, sameSite, secure, maxAge }),
    );
    return this;
  }

  /** Has the browser save the body under this name. */
  attachment(name: string): this {
    return this.header('content-disposition', contentDisposition('attachment', name));
  }

  /** Sends the body as it is, which no `output` checks. A `File` is sent as a download, with its name and type, and in ranges. */
  send(body: Body | File, type?: string): this {
    this.markup = undefined;
    this.file = body instanceof File ? body : undefined;
    if (body instanceof File) return type ? this.header('content-type', type) : this;
    return this.with({}, body).header('content-type', type ?? 'text/plain; charset=utf-8');
  }

  /** Sends a value as JSON, which no `output` checks. */
  json(value: unknown): this {
    return this.send(toJson(value), 'application/json; charset=utf-8');
  }

  /** Sends JSX as an HTML document. Text in it is escaped. */
  render(content: ComponentChildren): this {
    this.markup = { content };
    this.file = undefined;
    return this.with({ 'content-type': HTML_TYPE });
  }

  /** @internal For headers of Keelson's own, which need no check. */
  with(headers: Readonly<Record<string, string>>, body = this.body): this {
    Object.assign(this.headers, headers);
    // A stream may fail before it is sent, which would end the process. Whoever reads it later still meets the error.
    if (body !== this.body && body instanceof Readable) body.on('error', () => {});
    this.body = body;
    return this;
  }
}

/**
 * A hook that only sets a header returns the request's response too, in passing. The function that this gives turns that
 * result into undefined, unless the response has since been given a body, or a status that needs none.
 */
export function watchResponse(response: HttpResponse): (result: unknown) => unknown {
  const { status, body, markup, file } = response;
  return (result) => {
    const hasOwnStatus = response.status !== status && (response.status === 204 || response.status >= 300);
    const hasOwnBody = response.body !== body || response.markup !== markup || response.file !== file;
    return result !== response || hasOwnStatus || hasOwnBody ? result : undefined;
  };
}
