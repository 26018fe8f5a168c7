import type { z } from 'zod';
import {
  type Caller,
  type Exchange,
  fieldErrors,
  HttpResponse,
  requireAccess,
  SYSTEM,
  withDeadline,
} from '../http/index.ts';
import { andThen, inject, KeelsonError } from '../kernel/index.ts';
import { Logger } from '../logging/index.ts';
import { AccessOverrides } from './access-overrides.ts';
import { HandlerContext } from './handler-context.ts';
import type { Operation } from './operation.ts';

/** How an operation is entered. */
interface Entrance {
  readonly caller: Caller;
  readonly exchange: Exchange | undefined;
  readonly response: HttpResponse;
  /** The time that the handler has, in seconds. A call in process has no limit of its own. */
  readonly timeout?: number;
  /** Not called for a caller that is refused. */
  readInput(): unknown;
}

function dataOf(result: z.ZodSafeParseResult<unknown>): unknown {
  if (result.success) return result.data;
  const faults = Object.entries(fieldErrors(result.error)).map(
    ([path, messages]) => `${path || 'the value'}: ${messages.join(' ')}`,
  );
  throw new KeelsonError('output_invalid', `The handler's result does not fit its output. ${faults.join('; ')}`);
}

function checkedOutput({ output }: Operation, returned: unknown): unknown {
  if (returned instanceof HttpResponse) return returned;
  if (output) return andThen(output.check(returned), dataOf);
  if (returned !== undefined)
    inject(Logger).warning('An endpoint without an output returned a value, which was not sent.');
  return undefined;
}

function work(operation: Operation, { caller, exchange, response }: Entrance, given: unknown): unknown {
  const { input, errors } = operation;
  const returned = andThen(input?.parse(given), (values) =>
    operation.run(new HandlerContext(values, caller?.user ?? null, response, exchange, errors)),
  );
  return andThen(returned, (output) => checkedOutput(operation, output));
}

/** The one way into a handler: access, input, handler, output. It gives a promise only if one of these does. */
export function dispatch(operation: Operation, entrance: Entrance): unknown {
  const { caller, exchange, timeout } = entrance;
  return andThen(caller === SYSTEM ? operation.rules : inject(AccessOverrides).rulesOf(operation), (rules) => {
    requireAccess(rules, caller);
    return andThen(entrance.readInput(), (given) => {
      const working = work(operation, entrance, given);
      return exchange && timeout ? withDeadline(exchange, timeout, working) : working;
    });
  });
}
