import { ConfigService } from '../config/index.ts';
import {
  type Access,
  checkRateLimit,
  checkSchema,
  type Exchange,
  type HttpResponse,
  METHODS,
  type Method,
  type Phrase,
  type RateLimit,
  type Rules,
  rulesFor,
  type UploadGate,
  type User,
  Validator,
} from '../http/index.ts';
import { ERRORS, inject, isPlainObject, KeelsonError } from '../kernel/index.ts';
import { joinSteps, type Step, type Steps } from './steps.ts';

/** What every way of declaring an operation can say. */
export interface Policy {
  /** For the API reference: text, or the key of one. */
  readonly description?: string;
  /** Who may call. Without it, anyone. */
  readonly access?: Access;
  /** By default `endpoints.rate_limit`. With false, none. */
  readonly rateLimit?: RateLimit | false;
  /** In seconds. By default `server.handler_timeout`. */
  readonly timeout?: number;
  /** In bytes, without files. By default `server.body_limit`. */
  readonly bodyLimit?: number;
}

export const POLICY_OPTIONS = ['description', 'access', 'rateLimit', 'timeout', 'bodyLimit'];

/** Goes around a request before its access is checked or its body is read, both of which `enter` does. */
export type Receiver = (
  exchange: Exchange,
  user: User | null,
  enter: (gate?: UploadGate) => Promise<HttpResponse>,
) => Promise<HttpResponse>;

export interface Declaration extends Policy, Steps {
  readonly receive?: Receiver;
  readonly methods?: readonly Method[] | undefined;
  readonly input?: unknown;
  readonly output?: unknown;
  readonly errors?: Readonly<Record<string, number>>;
  readonly permissions?: Rules['permissions'];
  /** What Keelson says of it, before any description. */
  readonly summary?: Phrase;
  /** The status of a success, where the handler sets another than 200. */
  readonly status?: number;
}

/** What an API does, apart from how that was declared and how it is reached. */
export interface Operation extends Omit<Policy, 'access'> {
  readonly methods: readonly Method[];
  readonly rules: Rules;
  readonly input: Validator | undefined;
  readonly output: Validator | undefined;
  readonly errors: Readonly<Record<string, number>>;
  readonly status: number | undefined;
  readonly summary: Phrase | undefined;
  readonly receive: Receiver | undefined;
  /** The handler with its hooks and middleware. */
  readonly run: Step;
}

const invalid = (message: string): KeelsonError => new KeelsonError('declaration_invalid', message);

function checkMethods(owner: string, methods: unknown): void {
  if (Array.isArray(methods) && methods.length > 0 && methods.every((method) => METHODS.includes(method))) return;
  throw invalid(`The methods of ${owner} are a list out of ${METHODS.join(', ')}.`);
}

function checkDeclaration(owner: string, declaration: Declaration): void {
  const { handle, before, after, middleware = [], errors = {}, rateLimit, timeout, bodyLimit } = declaration;
  if (typeof handle !== 'function') throw invalid(`${owner} needs a handle function.`);
  if (
    !Array.isArray(middleware) ||
    [before ?? handle, after ?? handle, ...middleware].some((step) => typeof step !== 'function')
  ) {
    throw invalid(`"before" and "after" of ${owner} are functions, and "middleware" is a list of them.`);
  }
  const isOwnError = ([code, status]: [string, number]): boolean =>
    !Object.hasOwn(ERRORS, code) && Number.isInteger(status) && status >= 400 && status < 500;
  if (!isPlainObject(errors) || !Object.entries(errors as Record<string, number>).every(isOwnError)) {
    throw invalid(`The errors of ${owner} give codes of your own a status from 400 to 499, as in { sold_out: 409 }.`);
  }
  if (rateLimit !== undefined && rateLimit !== false) checkRateLimit(owner, rateLimit);
  if (timeout !== undefined && !(typeof timeout === 'number' && timeout > 0 && timeout <= 86_400)) {
    throw invalid(`The timeout of ${owner} is a number of seconds, up to a day.`);
  }
  if (bodyLimit !== undefined && !(Number.isInteger(bodyLimit) && bodyLimit > 0 && bodyLimit <= 2 ** 28)) {
    throw invalid(`The bodyLimit of ${owner} is a number of bytes, up to 256 MiB.`);
  }
  checkSchema(owner, 'input', declaration.input);
  checkSchema(owner, 'output', declaration.output);
}

export function operationFor(owner: string, declaration: Declaration): Operation {
  const { methods = ['GET', 'POST'], access, permissions, input, output, errors = {} } = declaration;
  const { description, rateLimit, timeout, bodyLimit, status, summary, receive } = declaration;
  checkMethods(owner, methods);
  checkDeclaration(owner, declaration);
  return {
    ...{ description, rateLimit, timeout, bodyLimit, errors, status, summary, receive },
    methods: [...new Set(methods)],
    rules: rulesFor(owner, access, methods, permissions),
    input: input ? new Validator(input as Validator['schema'], methods.includes('PATCH')) : undefined,
    output: output ? new Validator(output as Validator['schema']) : undefined,
    run: joinSteps(declaration),
  };
}

/** The operation's own limit, or that of the current app. */
export function rateLimitOf({ rateLimit }: Operation): RateLimit | undefined {
  const { requests, per } = inject(ConfigService).get('endpoints.rate_limit');
  return (rateLimit ?? (requests !== null && { requests, per })) || undefined;
}
