import type { z } from 'zod';
import { checkPath, checkSchema, METHODS, type Method } from '../http/index.ts';
import { checkOptions, KeelsonError, type RequestInfo } from '../kernel/index.ts';
import { dispatch, type Operation, operationFor } from './dispatch.ts';

type Schema = z.ZodType | undefined;
type Accepted<S extends Schema, Otherwise> = S extends z.ZodType ? z.input<S> : Otherwise;
type Parsed<S extends Schema, Otherwise> = S extends z.ZodType ? z.output<S> : Otherwise;
// biome-ignore lint/suspicious/noConfusingVoidType: a handler may end without a return, and a call may take no argument
type Nothing = undefined | void;
type Frozen<T> = T extends Date | Uint8Array
  ? T
  : T extends (infer Item)[]
    ? readonly Frozen<Item>[]
    : T extends object
      ? { readonly [Key in keyof T]: Frozen<T[Key]> }
      : T;

/** What `endpoint()` takes. */
export interface EndpointOptions<Input extends Schema, Output extends Schema, Result = unknown> {
  /** By default `GET` and `POST`. */
  readonly methods?: readonly Method[];
  /** By default `/api/<file>/<export>`, or `/api/<file>` for a default export. `:name` segments are input. */
  readonly path?: string;
  readonly description?: string;
  /** Only what this declares reaches the handler. */
  readonly input?: Input;
  /** Only what this declares reaches the client. Without it the answer is an empty 204. */
  readonly output?: Output;
  readonly handle: (context: {
    readonly input: Parsed<Input, undefined>;
    /** Undefined in a `call()` outside any request. */
    readonly request: RequestInfo | undefined;
  }) => Result | Promise<Result>;
}

/** An operation of the API. Make it with `endpoint()`. */
export class Endpoint<Input extends Schema = Schema, Output extends Schema = Schema> {
  readonly methods: readonly Method[];
  readonly path: string | undefined;
  readonly description: string | undefined;
  /** @internal */
  readonly operation: Operation;

  constructor(options: EndpointOptions<Input, Output>) {
    checkOptions('endpoint()', options, ['methods', 'path', 'description', 'input', 'output', 'handle']);
    const { methods = ['GET', 'POST'], path, input, output, handle } = options;
    if (!Array.isArray(methods) || methods.length === 0 || !methods.every((method) => METHODS.includes(method))) {
      throw new KeelsonError(
        'declaration_invalid',
        `The methods of endpoint() are a list out of ${METHODS.join(', ')}.`,
      );
    }
    if (typeof handle !== 'function')
      throw new KeelsonError('declaration_invalid', 'endpoint() needs a handle function.');
    if (path !== undefined) checkPath('endpoint()', path);
    checkSchema('endpoint()', 'input', input);
    checkSchema('endpoint()', 'output', output);
    this.methods = [...new Set(methods)];
    this.path = path;
    this.description = options.description;
    this.operation = operationFor(input, output, handle as Operation['handle']);
  }

  /** Runs the endpoint in this process, with the same checks of input and output as over HTTP. */
  call(input: Accepted<Input, Nothing>): Promise<Parsed<Output, undefined>> {
    return dispatch(this.operation, input === undefined ? {} : input) as Promise<Parsed<Output, undefined>>;
  }
}

/** Declares an operation of the API. Export it from a file in `api/`. */
export function endpoint<
  Input extends Schema = undefined,
  Output extends Schema = undefined,
  // Without this, a literal that the handler returns would widen to a string and fit no enum.
  const Result extends Frozen<Accepted<Output, Nothing>> = Frozen<Accepted<Output, Nothing>>,
>(options: EndpointOptions<Input, Output, Result>): Endpoint<Input, Output> {
  return new Endpoint<Input, Output>(options);
}
