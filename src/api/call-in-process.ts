import { actAs, type Caller, currentCaller, currentExchange, HttpResponse, SYSTEM, type User } from '../http/index.ts';
import { checkOptions, KeelsonError } from '../kernel/index.ts';
import { dispatch } from './dispatch.ts';
import type { Operation } from './operation.ts';

/** What `call()` takes besides the input. */
export interface CallOptions {
  /** By default the current user. Null is a visitor, and `'system'` passes every rule of access. */
  readonly as?: User | 'system' | null;
}

function callerFor(as: User | 'system' | null): Caller {
  if (as === null || as === 'system') return as && SYSTEM;
  if (as === SYSTEM?.user) return SYSTEM;
  if (Array.isArray(as?.groups) && Array.isArray(as.rights)) return { user: as, via: 'process' };
  throw new KeelsonError(
    'declaration_invalid',
    `"as" is a user with groups and rights, null for a visitor, or 'system'.`,
  );
}

/** Enters an operation from this process. Of what it sets on its response, only cookies reach the current request. */
export async function callInProcess(operation: Operation, input: unknown, options: CallOptions = {}): Promise<unknown> {
  checkOptions('call()', options, ['as']);
  // A user that was not found must not turn into whoever is current, which may be the system.
  const caller = 'as' in options ? callerFor(options.as as User) : await currentCaller();
  const [exchange, response] = [currentExchange('An endpoint'), new HttpResponse()];
  const readInput = (): unknown => (input === undefined ? {} : input);
  const output = await actAs(caller, () => dispatch(operation, { caller, exchange, response, readInput }));
  exchange?.response.cookies.push(...response.cookies);
  if (output instanceof HttpResponse && output.failure) throw output.failure;
  if (output instanceof HttpResponse && operation.output) {
    throw new KeelsonError(
      'output_invalid',
      'The handler returned a response of its own, where call() must give its output.',
    );
  }
  return output;
}
