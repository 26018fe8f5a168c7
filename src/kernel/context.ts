import { AsyncLocalStorage } from 'node:async_hooks';
import { KeelsonError } from './keelson-error.ts';
import type { Token } from './token.ts';

/** The HTTP request that the running code serves. */
export interface RequestInfo {
  /** Unique to the request. It is in the `X-Request-Id` header of the answer and on every log line. */
  readonly id: string;
  /** In upper case. */
  readonly method: string;
  /** The path and query, as sent. */
  readonly url: string;
  /** The client's address. Like `protocol` and `host`, it is a proxy's word only if `server.trusted_proxies` lists that. */
  readonly ip: string;
  readonly protocol: 'http' | 'https';
  /** As the client gave it, with its port. */
  readonly host: string;
  /** By name. */
  readonly cookies: Readonly<Record<string, string | undefined>>;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  /** The values of the route's `:name` segments. */
  readonly params: Readonly<Record<string, string>>;
}

/** One call of `onTrail`, inside those before it. */
interface Step {
  readonly owner: object;
  readonly key: unknown;
  readonly outer: Step | undefined;
  /** Work that the step has left running may go on after it. */
  readonly isOver: boolean;
}

/** What follows a piece of work through its awaits. */
export interface Context {
  readonly container: { get<T>(token: Token<T>): T };
  readonly request?: RequestInfo;
  /** The innermost transaction. Only the database layer looks inside. */
  readonly transaction?: object;
  /** Who the work is done for. Only the HTTP layer looks inside. */
  readonly caller?: object;
  /** Who decides the language. A request works that out only when asked. */
  readonly speaker?: { readonly language: string };
  readonly trail?: Step;
}

const storage = new AsyncLocalStorage<Context>();

export function runInContext<T>(context: Context, work: () => T): T {
  return storage.run(context, work);
}

export function findContext(): Context | undefined {
  return storage.getStore();
}

/** The current context; `caller` names what needed it, for the error. */
export function requireContext(caller: string): Context {
  const context = storage.getStore();
  if (context) return context;
  throw new KeelsonError(
    'no_app_context',
    `${caller} was used outside an app. Use it in a handler or a constructor, or wrap it in app.run(() => …).`,
  );
}

/** Runs `work` in the current app and request, but apart from any open transaction. */
export function outsideTransaction<T>(work: () => T): T {
  const context = storage.getStore();
  return context?.transaction ? storage.run({ ...context, transaction: undefined }, work) : work();
}
