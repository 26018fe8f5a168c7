import type { Readable } from 'node:stream';
import { KeelsonError, type RequestInfo } from '../kernel/index.ts';

export const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

/** An HTTP method that a route can take. `HEAD` comes with `GET`. */
export type Method = (typeof METHODS)[number];

/** A request as a route gets it. */
export interface Incoming {
  readonly request: RequestInfo;
  readonly query: Readonly<Record<string, string | string[]>>;
  readonly body: Buffer | undefined;
}

export interface Answer {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string | Readable;
}

export interface Route {
  readonly methods: readonly Method[];
  readonly path: string;
  /** Where it was declared, for messages. */
  readonly source: string;
  /** How its failures are shown. */
  readonly errors: 'json' | 'html';
  handle(incoming: Incoming): Promise<Answer>;
}

/** Refuses a path with anything but plain segments and whole `:name` segments. */
export function checkPath(owner: string, path: unknown): void {
  if (typeof path === 'string' && /^(?:\/|(?:\/(?::[A-Za-z_]\w*|[^/:*?#()%\s]+))+\/?)$/.test(path)) return;
  throw new KeelsonError('declaration_invalid', `${owner} needs a path such as '/notes' or '/notes/:id'.`);
}

export function refuseConflicts(routes: readonly Route[]): void {
  const taken = new Map<string, Route>();
  for (const route of routes) {
    for (const method of route.methods) {
      const key = `${method} ${route.path.replace(/:\w+/g, ':').replace(/\/$/, '')}`;
      const other = taken.get(key);
      if (other) {
        const message = `${other.source} and ${route.source} both answer ${method} ${route.path}. Give one another path.`;
        throw new KeelsonError('route_conflict', message);
      }
      taken.set(key, route);
    }
  }
}
