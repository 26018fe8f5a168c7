import type { ClientResult, InputOf, ResultOf, RoutesOf } from './api-types.ts';
import { encodeRequest } from './encode-request.ts';
import { readAnswer } from './read-answer.ts';

/** What `createClient()` takes. */
export interface ClientOptions {
  /** Such as `https://example.com`. In a browser, by default the page's own origin. */
  readonly baseUrl?: string;
  /** Sent as `Authorization: Bearer`. */
  readonly apiKey?: string;
  /** Saves the request for it. Without it, or once it is outdated, the client fetches the session's token by itself. */
  readonly csrfToken?: string;
  /** `'include'` sends cookies to another origin. */
  readonly credentials?: 'omit' | 'same-origin' | 'include';
  /** For every request. */
  readonly headers?: Readonly<Record<string, string>>;
  /** In place of the global `fetch`. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/** For one request. */
export interface RequestOptions {
  /** They win over the client's. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Aborts the request, which then rejects. */
  readonly signal?: AbortSignal;
}

type Arguments<Input> = [Input] extends [undefined]
  ? [input?: undefined, options?: RequestOptions]
  : Record<never, never> extends Input
    ? [input?: Input, options?: RequestOptions]
    : [input: Input, options?: RequestOptions];

type Send<Routes> = <Path extends Routes extends { path: infer Known } ? Known : never>(
  path: Path,
  ...rest: Arguments<InputOf<Extract<Routes, { path: Path }>>>
) => Promise<ResultOf<Extract<Routes, { path: Path }>>>;

const METHODS = ['get', 'head', 'post', 'put', 'patch', 'delete', 'options'] as const;

/** One function for each HTTP method. Each takes a path as it was declared, and the input. */
export type Client<Files> = {
  readonly [Method in (typeof METHODS)[number]]: Send<Extract<RoutesOf<Files>, { method: Uppercase<Method> }>>;
};

/**
 * A client for the files of `api/`, whose types alone it needs: `createClient<{ notes: typeof import('./api/notes.ts') }>()`.
 * A failed answer is a result. Only a request that gets no answer rejects.
 */
export function createClient<Files>(options: ClientOptions = {}): Client<Files> {
  const { baseUrl = '', apiKey, credentials, fetch: fetchAnswer = fetch } = options;
  let { csrfToken } = options;

  async function sendOnce(
    method: string,
    template: string,
    input: unknown,
    own: RequestOptions,
  ): Promise<ClientResult<unknown>> {
    const { path, body } = encodeRequest(method, template, input);
    const headers = new Headers({ accept: 'application/json' });
    if (typeof body === 'string') headers.set('content-type', 'application/json');
    if (apiKey) headers.set('authorization', `Bearer ${apiKey}`);
    if (csrfToken) headers.set('x-csrf-token', csrfToken);
    for (const [name, value] of Object.entries({ ...options.headers, ...own.headers })) headers.set(name, value);
    const init = { method, headers, body, credentials, signal: own.signal };
    const result = await readAnswer(await fetchAnswer(baseUrl.replace(/\/$/, '') + path, init));
    // A login answers with the token of its new session.
    const given = (result.data as { csrfToken?: unknown } | undefined)?.csrfToken;
    if (typeof given === 'string') csrfToken = given;
    return result;
  }

  async function send(
    method: string,
    template: string,
    input?: unknown,
    own: RequestOptions = {},
  ): Promise<ClientResult<unknown>> {
    const result = await sendOnce(method, template, input, own);
    if (result.error?.code !== 'csrf_invalid') return result;
    // The handler has not run, so the request can safely be sent again.
    const { ok } = await sendOnce('GET', '/api/csrfToken', undefined, own);
    return ok ? sendOnce(method, template, input, own) : result;
  }

  return Object.fromEntries(METHODS.map((method) => [method, send.bind(undefined, method.toUpperCase())])) as never;
}
