import {
  type FieldErrors,
  HttpNotFoundException,
  type Method,
  problemFor,
  RedirectException,
} from '../../http/index.ts';
import { ErrorReporter, findContext, inject, isPlainObject, KeelsonError } from '../../kernel/index.ts';
import { type CallOptions, callInProcess } from '../call-in-process.ts';

/** The outcome of `dispatch()`. */
export interface ModuleResponse {
  /** What went wrong, as a client would be told. */
  readonly error: {
    /** 0 after a success, and otherwise the code that a client would get. */
    get(): 0 | string;
    /** 200 after a success. */
    readonly status: number;
    /** The message, which is empty after a success. */
    readonly detail: string;
    /** For invalid parameters. */
    readonly errors?: FieldErrors;
  };
  /** One output, by name. */
  get<T = unknown>(name: string): T | undefined;
  /** All outputs. A download is under `file`. */
  getAll(): Record<string, unknown>;
}

/** A call of a manifest's method from this process. */
export interface ModuleRequest {
  /** Runs it with the same checks as over HTTP. A failure is in the response, and is not thrown. */
  dispatch(options?: CallOptions): Promise<ModuleResponse>;
}

function responseWith(error: ModuleResponse['error'], outputs: Record<string, unknown> = {}): ModuleResponse {
  return {
    error,
    get: <T>(name: string) => (Object.hasOwn(outputs, name) ? (outputs[name] as T) : undefined),
    getAll: () => outputs,
  };
}

function request(name: string, parameters: object = {}, method?: Method): ModuleRequest {
  async function run(options: CallOptions | undefined): Promise<unknown> {
    const { manifestListings, pathFor } = await import('./manifest.ts');
    const named = (await manifestListings())
      .filter(({ path }) => path === pathFor(name))
      .map(({ operation }) => operation);
    const operation =
      named.length === 1 && !method ? named[0] : named.find(({ methods }) => methods[0] === (method ?? 'POST'));
    if (operation) return callInProcess(operation, parameters, options);
    if (named.length === 0) throw new HttpNotFoundException(`The manifest has no method "${name}".`);
    throw new KeelsonError(
      'method_not_allowed',
      `"${name}" takes ${named.flatMap(({ methods }) => methods).join(', ')}.`,
    );
  }
  return {
    async dispatch(options) {
      const reporter = inject(ErrorReporter);
      try {
        const output = await run(options);
        return responseWith(
          { get: () => 0, status: 200, detail: '' },
          isPlainObject(output) || !output ? { ...(output as object) } : { file: output },
        );
      } catch (error) {
        if (error instanceof RedirectException) throw error;
        const { code, status, detail, errors } = problemFor(error, findContext()?.request?.id ?? '');
        if (status >= 500) reporter.report(error);
        return responseWith({ get: () => code, status, detail, errors });
      }
    },
  };
}

type Arguments = [name: string, parameters?: object, method?: Method];

/** Prepares a call of `module/method` in the manifest, with or without `new`. Of several HTTP methods, POST is the default. */
export const Request = request as { (...values: Arguments): ModuleRequest; new (...values: Arguments): ModuleRequest };
