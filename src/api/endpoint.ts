import type { z } from 'zod';
import { type Access, checkPath, type HttpResponse, type Method, type UserUnder } from '../http/index.ts';
import { checkOptions } from '../kernel/index.ts';
import { type CallOptions, callInProcess } from './call-in-process.ts';
import type { Contract } from './contract.ts';
import type { EndpointContext } from './handler-context.ts';
import { ApiDeclaration, type Mounted, mountEach, placeOf } from './mount.ts';
import {
  type Declaration,
  type Operation,
  operationFor,
  POLICY_OPTIONS,
  type Policy,
  type Receiver,
} from './operation.ts';

type Schema = z.ZodType | undefined;
type Accepted<S extends Schema, Otherwise> = S extends z.ZodType ? z.input<S> : Otherwise;
type Parsed<S extends Schema, Otherwise> = S extends z.ZodType ? z.output<S> : Otherwise;
// biome-ignore lint/suspicious/noConfusingVoidType: a handler may end without a return, and a call may take no argument
type Nothing = undefined | void;
type Frozen<T> = T extends Date | Uint8Array | Blob
  ? T
  : T extends (infer Item)[]
    ? readonly Frozen<Item>[]
    : T extends object
      ? { readonly [Key in keyof T]: Frozen<T[Key]> }
      : T;
type Returned<Output extends Schema> = Frozen<Accepted<Output, Nothing>> | HttpResponse;

/** Goes around the hooks and the handler, which `next` runs. What it returns, if anything, stands in for their result. */
export type EndpointMiddleware<Context = EndpointContext> = (context: Context, next: () => Promise<unknown>) => unknown;

/** What `endpoint()` takes. */
export interface EndpointOptions<
  Input extends Schema,
  Output extends Schema,
  Result = unknown,
  Rules extends Access = Access,
  Code extends string = never,
  Methods extends Method = Method,
  Path extends string | undefined = string | undefined,
  Context = EndpointContext<Parsed<Input, undefined>, UserUnder<Rules>, Code>,
> extends Policy {
  /** By default `GET` and `POST`. */
  readonly methods?: readonly Methods[];
  /** By default `/api/<file>/<export>`, or `/api/<file>` for a default export. `:name` segments are input. */
  readonly path?: Path;
  /** Only what this declares reaches the handler. */
  readonly input?: Input;
  /** Only what this declares reaches the client. Without it the answer is an empty 204, and with `z.file()` a download. */
  readonly output?: Output;
  /** Who may call. Without it, anyone. */
  readonly access?: Rules & NoInfer<Record<Exclude<keyof Rules, keyof Access>, never>>;
  /** The endpoint's own failures and their statuses, such as `{ sold_out: 409 }`, for `fail()`. */
  readonly errors?: { readonly [Name in Code]: number };
  /** Goes around `before`, the handler and `after`, the first outermost. */
  readonly middleware?: readonly EndpointMiddleware<NoInfer<Context>>[];
  /** @internal */
  readonly receive?: Receiver;
  /** Runs once access and input have passed. It may throw, or return a response, to answer in the handler's place. */
  readonly before?: (context: NoInfer<Context>) => unknown;
  /** Runs when the handler has given its output. What it returns, if anything, stands in for the handler's result. */
  readonly after?: (
    context: NoInfer<Context>,
    output: Frozen<Accepted<Output, undefined>>,
  ) => Returned<Output> | Nothing | Promise<Returned<Output> | Nothing>;
  /** Does the work, and returns the output or a response. */
  readonly handle: (context: NoInfer<Context>) => Result | Promise<Result>;
}

const OPTIONS = [
  'methods',
  'path',
  'input',
  'output',
  'errors',
  'middleware',
  'before',
  'after',
  'handle',
  ...POLICY_OPTIONS,
];

/** An operation of the API. Make it with `endpoint()`. */
export class Endpoint<
  Input extends Schema = Schema,
  Output extends Schema = Schema,
  Code extends string = string,
  Methods extends Method = Method,
  Path extends string | undefined = string | undefined,
  IsPublic = boolean,
> extends ApiDeclaration {
  /** For the compiler only. */
  declare readonly contract?: IsPublic extends false
    ? never
    : Contract<Methods, Path, '', Accepted<Input, undefined>, Parsed<Output, undefined>, Code>;
  /** @internal */
  readonly ownPath: string | undefined;
  readonly #operation: Operation;

  /** @internal */
  constructor(options: Declaration & { readonly path?: string | undefined }) {
    super();
    const { receive: _, ...documented } = options ?? {};
    checkOptions('endpoint()', options?.receive ? documented : options, OPTIONS);
    if (options.path !== undefined) checkPath('endpoint()', options.path);
    this.ownPath = options.path;
    this.#operation = operationFor('endpoint()', options);
  }

  /** Runs the endpoint in this process, with the same checks of access, input and output as over HTTP. */
  call(input: Accepted<Input, Nothing>, options?: CallOptions): Promise<Parsed<Output, undefined>> {
    return callInProcess(this.#operation, input, options) as Promise<Parsed<Output, undefined>>;
  }

  /** @internal */
  mount(file: string, exported: string): Mounted {
    return mountEach([{ ...placeOf(file, exported, this.ownPath), operation: this.#operation }]);
  }
}

/** Declares an operation of the API. Export it from a file in `api/`. */
export function endpoint<
  Input extends Schema = undefined,
  Output extends Schema = undefined,
  // Without this, a literal that the handler returns would widen to a string and fit no enum.
  const Result extends Returned<Output> = Returned<Output>,
  const Rules extends Access = Access,
  Code extends string = never,
  Methods extends Method = 'GET' | 'POST',
  Path extends string | undefined = undefined,
>(
  options: EndpointOptions<Input, Output, Result, Rules, Code, Methods, Path>,
): NoInfer<Endpoint<Input, Output, Code, Methods, Path, Rules extends { public: false } ? false : true>> {
  return new Endpoint(options as unknown as Declaration);
}
