import { EndpointError, type Exchange, type HttpResponse, type User } from '../http/index.ts';
import { KeelsonError, type RequestInfo } from '../kernel/index.ts';

/** What a handler, its hooks and its middleware are given. */
export interface EndpointContext<Input = unknown, Who = User | null, Code extends string = never> {
  /** The query, the body and the path as `input` has checked them. */
  readonly input: Input;
  /** Null for a visitor. */
  readonly user: Who;
  /** Undefined in a `call()` outside any request. */
  readonly request: RequestInfo | undefined;
  /** For the status, headers and cookies of the answer. Return it to send a body of your own. */
  readonly response: HttpResponse;
  /** Aborts when the client has gone, or the time is up. */
  readonly signal: AbortSignal;
  /** Makes one of the declared `errors`, for you to throw. The client sees the message. */
  readonly fail: (code: Code, message: string) => EndpointError;
}

export class HandlerContext implements EndpointContext<unknown, User | null, string> {
  readonly input: unknown;
  readonly user: User | null;
  readonly request: RequestInfo | undefined;
  readonly response: HttpResponse;
  readonly #exchange: Exchange | undefined;
  readonly #errors: Readonly<Record<string, number>>;

  constructor(
    input: unknown,
    user: User | null,
    response: HttpResponse,
    exchange: Exchange | undefined,
    errors: Readonly<Record<string, number>>,
  ) {
    this.input = input;
    this.user = user;
    this.request = exchange?.request;
    this.response = response;
    this.#exchange = exchange;
    this.#errors = errors;
  }

  get signal(): AbortSignal {
    return this.#exchange?.signal ?? new AbortController().signal;
  }

  get fail(): (code: string, message: string) => EndpointError {
    return (code, message) => {
      if (Object.hasOwn(this.#errors, code)) return new EndpointError(code, this.#errors[code] as number, message);
      throw new KeelsonError('declaration_invalid', `The endpoint's errors do not list "${code}".`);
    };
  }
}
