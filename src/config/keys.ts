import { inject, KeelsonError } from '../kernel/index.ts';
import { ConfigService } from './config-service.ts';
import { VARIABLES } from './variable-layers.ts';

const SHORTEST_KEY = 32;
export const KEYS = ['security.hmac_key', 'security.crypt_key'] as const;
export const KEY_COMMAND = `node -p "crypto.randomBytes(32).toString('base64url')"`;

/** Whether keys and a mail server may be missing. Staging is no such place: it is there to show what production would do. */
export const isTrial = (config = inject(ConfigService)): boolean =>
  ['development', 'test'].includes(config.get('app.env'));

/** The variables of the keys that are missing or too short. */
export const missingKeys = (config: ConfigService): string[] =>
  KEYS.filter((path) => (config.get(path) ?? '').length < SHORTEST_KEY).map((path) => VARIABLES[path] as string);

/** Refuses to go on without both keys, in any environment but development and test. */
export function requireKeys(config: ConfigService): void {
  const [environment, missing] = [config.get('app.env'), missingKeys(config)];
  if (isTrial(config) || missing.length === 0) return;
  throw new KeelsonError(
    'keys_missing',
    `${missing.join(' and ')} must be set in ${environment}, with at least ${SHORTEST_KEY} characters. Make a key with:\n  ${KEY_COMMAND}`,
  );
}
