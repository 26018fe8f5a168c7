import { ConfigService } from '../config/index.ts';
import {
  type BodyLimits,
  bodyLimitsFor,
  type Caller,
  coresOf,
  type Exchange,
  gatherInput,
  HttpResponse,
  RateLimiter,
  requireCsrfToken,
  sendFile,
  withDeadline,
} from '../http/index.ts';
import { andThen, inject, KeelsonError, schemaContains, toJson } from '../kernel/index.ts';
import { dispatch } from './dispatch.ts';
import { type Operation, rateLimitOf } from './operation.ts';

type Handler = (exchange: Exchange) => Promise<HttpResponse>;

const JSON_TYPE = 'application/json; charset=utf-8';

function responseFor(exchange: Exchange, output: unknown, write: (value: unknown) => string): HttpResponse {
  const { response } = exchange;
  if (output instanceof HttpResponse) return output;
  if (output instanceof File) return sendFile(exchange, output);
  if (output !== undefined)
    return response.with({ 'content-type': response.headers['content-type'] ?? JSON_TYPE }, write(output));
  if (response.status === 200 && response.body === undefined && !response.markup && !response.file)
    response.status = 204;
  return response;
}

/** Looking at each value for bigints and bytes takes twice as long as writing it, and most outputs can have none. */
function writerFor({ output }: Operation): (value: unknown) => string {
  if (!output || schemaContains(output.schema, ['bigint', 'any', 'unknown', 'custom', 'transform', 'overwrite']))
    return toJson;
  return (value) => {
    try {
      return JSON.stringify(value);
    } catch {
      // A literal can be a bigint too.
      return toJson(value);
    }
  };
}

/** Each of these would pass its schema, and then be sent as `{}`. */
function requireSendable({ output }: Operation, name: string): void {
  const parts = output ? coresOf(output.schema).filter((core) => core._zod.def.type !== 'file') : [];
  if (
    !parts.some((part) => schemaContains(part, ['set', 'map', 'file'])) ||
    (output && schemaContains(output.schema, ['transform']))
  )
    return;
  throw new KeelsonError(
    'declaration_invalid',
    `The output of ${name} has a set, a map or a file inside it, which JSON cannot hold.`,
  );
}

/**
 * Enters an operation from HTTP.
 * @param name The same in every process, and for every path that leads to the operation.
 */
export function serve(operation: Operation, name: string): Handler {
  const { input, rules, receive } = operation;
  requireSendable(operation, name);
  const limits = bodyLimitsFor([operation]);
  const rateLimit = rateLimitOf(operation);
  const timeout = operation.timeout ?? inject(ConfigService).get('server.handler_timeout');
  const write = writerFor(operation);
  const enter = (exchange: Exchange, caller: Caller, within: BodyLimits): HttpResponse | Promise<HttpResponse> => {
    const gather = (): unknown => input && andThen(exchange.body(within), (body) => gatherInput(input, exchange, body));
    const readInput =
      rules.csrf && caller?.via === 'session' ? () => requireCsrfToken(exchange, within).then(gather) : gather;
    const output = dispatch(operation, { caller, exchange, response: exchange.response, timeout, readInput });
    return andThen(output, (value) => responseFor(exchange, value, write));
  };
  return async (exchange) => {
    let caller: Caller = null;
    try {
      caller = await withDeadline(exchange, timeout, exchange.caller());
    } finally {
      // Also when the authenticator has refused the request, or guessing keys would have no limit.
      if (rateLimit) await inject(RateLimiter).count(name, rateLimit, exchange, caller?.user ?? null);
    }
    return receive
      ? receive(exchange, caller?.user ?? null, async (gate) => enter(exchange, caller, { ...limits, gate }))
      : enter(exchange, caller, limits);
  };
}
