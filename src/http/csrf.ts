import { ConfigService } from '../config/index.ts';
import { inject } from '../kernel/index.ts';
import { Logger } from '../logging/index.ts';
import type { Exchange } from './exchange.ts';
import { ClientError } from './failures/client-error.ts';
import { FormTokens } from './form-tokens.ts';
import type { BodyLimits } from './input/body-limits.ts';
import { isFormType } from './input/read-body.ts';

const CSRF_FIELD = 'token';
/** What `<Form>` adds to its own fields, wherever it is sent. */
export const FORM_FIELDS = [CSRF_FIELD, 'do', '_form', '_at', '_lang', '_exact', '_secret'];

/** Takes the header if there is one, so that nothing of a refused request's body is read. A URL is no place for it: URLs are logged. */
export async function sentToken(exchange: Exchange, limits: BodyLimits): Promise<unknown> {
  const { headers } = exchange.request;
  if (headers['x-csrf-token'] !== undefined || !isFormType(headers['content-type'])) return headers['x-csrf-token'];
  return (await exchange.body(limits))?.fields?.[CSRF_FIELD];
}

/** For a request with a session. */
export async function requireCsrfToken(exchange: Exchange, limits: BodyLimits): Promise<void> {
  const token = await sentToken(exchange, limits);
  if (inject(FormTokens).check(exchange, token) === 'valid') return;
  if (token === undefined && exchange.request.method === 'GET' && inject(ConfigService).get('app.debug'))
    inject(Logger).notice(
      "A GET has been refused for lack of a CSRF token. If the endpoint changes nothing, give it methods: ['GET'].",
    );
  throw new ClientError('csrf_invalid', [
    token === undefined ? 'keelson.errors.tokenMissing' : 'keelson.errors.tokenWrong',
  ]);
}
