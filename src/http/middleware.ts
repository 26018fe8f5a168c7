import { KeelsonError, type RequestInfo } from '../kernel/index.ts';
import { type HttpResponse, watchResponse } from './http-response.ts';

/** Goes around some work, which `next` starts. Without a result of its own, it passes on that of `next`. */
export type Around<Context, Result> = (context: Context, next: () => Promise<Result>) => unknown;

type AroundRequest = Around<{ readonly request: RequestInfo; readonly response: HttpResponse }, HttpResponse>;

/** Goes around every request. Make it with `middleware()`. */
export class Middleware {
  // Without a private member its published type would be empty, and any value would pass for middleware.
  readonly #run: AroundRequest;

  /** @internal */
  constructor(run: AroundRequest) {
    this.#run = run;
  }

  /** @internal */
  get run(): AroundRequest {
    return this.#run;
  }
}

/** Declares middleware for every request. Export it from a file in `definitions/`. */
export function middleware(run: AroundRequest): Middleware {
  if (typeof run !== 'function')
    throw new KeelsonError('declaration_invalid', 'middleware() takes a function (context, next).');
  return new Middleware(run);
}

/** Runs `work` inside these layers, the first outermost. */
export function runInside<Context extends { readonly response: HttpResponse }, Result>(
  layers: readonly Around<Context, Result>[],
  context: Context,
  work: () => Result | Promise<Result>,
): Result | Promise<Result> {
  const enter = async (depth: number): Promise<Result> => {
    const layer = layers[depth];
    if (!layer) return work();
    let inner: Promise<Result> | undefined;
    let meant = (own: unknown): unknown => own;
    const own = await layer(context, () => {
      inner = enter(depth + 1).then((result) => {
        meant = watchResponse(context.response);
        return result;
      });
      // A layer that forgets to await it still gets its failure, below.
      inner.catch(() => {});
      return inner;
    });
    return (meant(own) === undefined ? inner : own) as Result;
  };
  return layers.length === 0 ? work() : enter(0);
}
