import {
  bodyLimitsFor,
  checkPath,
  type Exchange,
  HttpNotFoundException,
  type HttpResponse,
  ResponseEmitter,
  rulesFor,
  takesMethod,
} from '../../http/index.ts';
import { checkOptions, inject, isPlainObject, KeelsonError } from '../../kernel/index.ts';
import { type CallOptions, callInProcess } from '../call-in-process.ts';
import { choosingFields } from '../choosing-fields.ts';
import { ApiDeclaration, type Listing, type Mounted, placeOf } from '../mount.ts';
import { POLICY_OPTIONS } from '../operation.ts';
import { perApp } from '../per-app.ts';
import { serve } from '../serve.ts';
import { type CallTreeOptions, loadCalls } from './calls.ts';
import { keyOf } from './tree.ts';

const CALL_OPTIONS = ['methods', 'output', ...POLICY_OPTIONS];

const noSuchCall = (): HttpNotFoundException => new HttpNotFoundException(['keelson.errors.noCall']);

/** An API whose parameters are rows of `system_api`. Make it with `callTree()`. */
export class CallTree extends ApiDeclaration {
  /** @internal */
  readonly ownPath: string | undefined;
  readonly #load: () => ReturnType<typeof loadCalls>;

  /** @internal */
  constructor(options: CallTreeOptions) {
    super();
    this.ownPath = options.path;
    this.#load = perApp(() => loadCalls(options));
  }

  /** Runs the call that these parameters choose in this process, with the same checks as over HTTP. */
  async call<T = unknown>(parameters: Readonly<Record<string, unknown>>, options?: CallOptions): Promise<T> {
    const { tree, calls } = await this.#load();
    const call = calls.get(keyOf(tree.walk(parameters ?? {})));
    if (!call) throw noSuchCall();
    return (await callInProcess(call.operation, parameters, options)) as T;
  }

  /** @internal */
  async mount(file: string, exported: string): Promise<Mounted> {
    const { name: prefix, path, source } = placeOf(file, exported, this.ownPath);
    const { tree, calls } = await this.#load();
    const listings = [...calls.values()].map(({ name, steps, operation }): Listing => {
      const selector = Object.fromEntries(steps.map(({ row, value }) => [row.name, value ?? '']));
      return { name: `${prefix}.${name}`, path, source: `${file} (${name})`, operation, selector };
    });
    const open = [...calls].filter(([, { operation }]) => operation.rules.public);
    if (open.length === 0) return { routes: [], listings };
    const served = new Map(
      open.map(([key, { name, operation }]) => [key, { operation, handle: serve(operation, `${path} ${name}`) }]),
    );
    const operations = open.map(([, { operation }]) => operation);
    const limits = bodyLimitsFor(operations);

    async function handle(exchange: Exchange): Promise<HttpResponse> {
      const call = served.get(keyOf(tree.walk(await choosingFields(exchange, limits))));
      if (!call) throw noSuchCall();
      const { methods } = call.operation;
      const isAllowed = takesMethod(methods, exchange.request.method);
      return isAllowed ? call.handle(exchange) : inject(ResponseEmitter).methodNotAllowed(methods);
    }
    const methods = [...new Set(operations.flatMap((operation) => operation.methods))];
    return { routes: [{ methods, path, source, kind: 'api', handle }], listings };
  }
}

/** Serves the methods of a class by the rows of `system_api`. Export it from a file in `api/`. */
export function callTree(options: CallTreeOptions): CallTree {
  checkOptions('callTree()', options, ['handler', 'group', 'verifier', 'path', 'calls', ...CALL_OPTIONS]);
  const { handler, group = 0, calls = {}, path, access } = options;
  if (Object(handler) !== handler || !Number.isInteger(group) || !isPlainObject(calls)) {
    throw new KeelsonError('declaration_invalid', 'Declare it as callTree({ handler: MyApi, group: 0 }).');
  }
  rulesFor('callTree()', access, []);
  for (const [name, policy] of Object.entries<NonNullable<CallTreeOptions['calls']>[string]>(calls)) {
    checkOptions(`callTree() for ${name}`, policy, CALL_OPTIONS);
    rulesFor(`callTree() for ${name}`, policy.access, []);
  }
  if (path !== undefined) checkPath('callTree()', path);
  return new CallTree(options);
}
