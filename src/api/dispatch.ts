import type { z } from 'zod';
import { fieldErrors, Validator } from '../http/index.ts';
import { inject, KeelsonError, type RequestInfo, requireContext } from '../kernel/index.ts';
import { Logger } from '../logging/index.ts';

/** What an endpoint does, apart from how it is reached. */
export interface Operation {
  readonly input: Validator | undefined;
  readonly output: Validator | undefined;
  readonly handle: (context: { input: unknown; request: RequestInfo | undefined }) => unknown;
}

export function operationFor(
  input: z.ZodType | undefined,
  output: z.ZodType | undefined,
  handle: Operation['handle'],
): Operation {
  return { input: input && new Validator(input), output: output && new Validator(output), handle };
}

/** The one way into a handler: input, handler, output. */
export async function dispatch({ input, output, handle }: Operation, given: unknown): Promise<unknown> {
  const { request } = requireContext('An endpoint');
  const returned = await handle({ input: await input?.parse(given), request });
  if (!output) {
    if (returned !== undefined)
      inject(Logger).warning('An endpoint without an output returned a value, which was not sent.');
    return undefined;
  }
  const result = await output.check(returned);
  if (result.success) return result.data;
  const faults = Object.entries(fieldErrors(result.error)).map(
    ([path, messages]) => `${path || 'the value'}: ${messages.join(' ')}`,
  );
  throw new KeelsonError('output_invalid', `The handler's result does not fit its output. ${faults.join('; ')}`);
}
