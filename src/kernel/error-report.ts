import type { RequestInfo } from './context.ts';
import { codeOf, messageOf } from './keelson-error.ts';
import { REDACTED } from './redact-text.ts';
import type { Redactor } from './redactor.ts';
import { isSecretName } from './secret-names.ts';

/** A request as it may be logged: no body, no cookies, and no secret in its URL. */
export interface ReportedRequest {
  /** As in the `X-Request-Id` header. */
  readonly id: string;
  readonly method: string;
  /** The path and query. */
  readonly url: string;
  readonly ip: string;
  readonly userAgent: string | undefined;
}

/** The job or the scheduled task in which an error came about. */
export interface ReportedWork {
  readonly kind: 'job' | 'task';
  readonly name: string;
  /** A job's id. */
  readonly id?: string;
  /** A job's queue. */
  readonly queue?: string;
}

/** The event for a failed `verify()` or an unhandled error. It holds no secrets, so it can be sent on. */
export class ErrorReport {
  /** When the error was reported. */
  readonly time = new Date();
  /** The error's class, such as `TypeError`. */
  readonly name: string;
  /** The error's `code`, if it has one. */
  readonly code: string | undefined;
  /** The error's message, without secrets. */
  readonly message: string;
  /** The stack, followed by those of the error's causes. */
  readonly stack: string;
  /** Undefined outside a request. */
  readonly request: ReportedRequest | undefined;
  /** Set when a job or a scheduled task has failed. */
  readonly work: ReportedWork | undefined;

  /** @internal */
  constructor(error: unknown, request: RequestInfo | undefined, redactor: Redactor, work?: ReportedWork) {
    this.work = work;
    this.name = error instanceof Error ? error.name : 'Error';
    this.code = codeOf(error);
    this.message = redactor.text(messageOf(error));
    this.stack = redactor.text(stacksOf(error));
    this.request = request && describeRequest(request, redactor);
  }
}

/** Errors are alike if they come from one place. Their messages often differ, by an id or a value. */
export function kindOfError({ name, code, stack, message, work }: ErrorReport): string {
  const frames = stack.match(/^\s+at .*/gm) ?? [];
  // A database error, say, is always thrown at the same line of its driver.
  const place = frames.find((frame) => !/node_modules|node:/.test(frame)) ?? frames[0];
  return JSON.stringify([name, code, work?.name, place ?? message.replace(/\d+/g, '0').slice(0, 200)]);
}

export function describeRequest(request: RequestInfo, redactor: Redactor): ReportedRequest {
  const { id, method, ip, headers } = request;
  const userAgent = headers['user-agent']?.toString();
  return { id, method, url: redactor.text(cleanUrl(request)), ip, userAgent: userAgent && redactor.text(userAgent) };
}

function cleanUrl({ url, params }: RequestInfo): string {
  const secrets = Object.entries(params).flatMap(([name, value]) => (value && isSecretName(name) ? [value] : []));
  const mark = url.includes('?') ? url.indexOf('?') : url.length;
  const path = url
    .slice(0, mark)
    .replace(/[^/]+/g, (segment) => (secrets.some((secret) => decoded(segment).includes(secret)) ? REDACTED : segment));
  const query = url.slice(mark).replace(/([?&][^=&]*)(=[^&]*)?/g, (pair, name: string, value?: string) => {
    // A return address has a query of its own.
    const inner = [...decoded(value ?? '').matchAll(/[?&]([^=&?]*)=/g)].map(([, key = '']) => key);
    return value && [decoded(name), ...inner].some(isSecretName) ? `${name}=${REDACTED}` : pair;
  });
  return path + query;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function stacksOf(error: unknown): string {
  const stacks: string[] = [];
  for (let link = error; link instanceof Error && stacks.length < 5; link = link.cause) {
    stacks.push(String(link.stack ?? link.message));
  }
  return stacks.join('\nCaused by: ');
}
