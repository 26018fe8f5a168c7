import { KeelsonError } from '../kernel/index.ts';
import type { Rules } from './access.ts';
import type { Exchange } from './exchange.ts';
import type { HttpResponse } from './http-response.ts';

export const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'] as const;

/** An HTTP method that a route can take. `HEAD` also comes with `GET`. */
export type Method = (typeof METHODS)[number];

export interface Route {
  readonly methods: readonly Method[];
  readonly path: string;
  /** Where it was declared, for messages. */
  readonly source: string;
  /** An API's failures are JSON, unless a browser asks. */
  readonly kind: 'api' | 'page';
  /** Of a page: its own rules and those of its documents, which must all be met. */
  readonly rules?: readonly Rules[];
  /** It tells a machine how the server is, and so meets no middleware, is not counted, and is never turned away. */
  readonly isProbe?: true;
  handle(exchange: Exchange): Promise<HttpResponse>;
}

/** All that an app serves. */
export interface Site {
  readonly routes: readonly Route[];
  /** Is asked before a request gets a 404 for its path. */
  readonly fallback: ((exchange: Exchange) => Promise<HttpResponse | undefined>) | undefined;
}

/** Refuses a path with anything but plain segments and whole `:name` segments. */
export function checkPath(owner: string, path: unknown): void {
  if (typeof path === 'string' && /^(?:\/|(?:\/(?::[A-Za-z_]\w*|[^/:*?#(){}%\s]+))+\/?)$/.test(path)) {
    const names = path.match(/:\w+/g) ?? [];
    if (new Set(names).size === names.length) return;
  }
  throw new KeelsonError(
    'declaration_invalid',
    `${owner} needs a path such as '/notes' or '/notes/:id', and has ${JSON.stringify(path)}.`,
  );
}

/** The same for all paths that match the same requests. */
export const shapeOf = (path: string): string => path.replace(/:\w+/g, ':').replace(/\/$/, '');
