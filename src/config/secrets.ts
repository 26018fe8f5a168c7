import { isSecretSetting, KeelsonError, REDACTED, type Redactor } from '../kernel/index.ts';
import type { ConfigService } from './config-service.ts';
import { leavesOf } from './config-tree.ts';
import type { Environment } from './environment.ts';
import { VARIABLES } from './variable-layers.ts';

/** One setting as `config:show` prints it. */
export interface ShownSetting {
  readonly key: string;
  readonly value: unknown;
  readonly origin: string;
}

const SHORTEST_KEY = 32;

const isSecretPath = (path: string): boolean => path.split('.').some(isSecretSetting);

/** Tells the redactor the secrets in the app's `.env` files and settings. */
export function registerSecrets(config: ConfigService, environment: Environment, redactor: Redactor): void {
  const fromFiles = environment.sources.slice(0, -1).flatMap(({ variables }) => [...variables]);
  for (const [path, value] of [...fromFiles, ...leavesOf(config.get())]) {
    // Only the last name counts here: not everything in a section called "tokens" is one.
    if (!isSecretSetting(path.slice(path.lastIndexOf('.') + 1))) continue;
    for (const secret of [value].flat()) if (typeof secret === 'string') redactor.addSecret(secret);
  }
}

/** Every setting with its origin. Secrets are masked, and so is all of `config/auth/`. */
export function showSettings(config: ConfigService, redactor: Redactor): ShownSetting[] {
  return [...leavesOf(config.get())].map(([key, value]) => {
    const masked = (key.startsWith('auth.') || isSecretPath(key)) && value !== null && value !== '';
    return { key, value: masked ? REDACTED : redactor.value(value), origin: config.originOf(key) ?? 'code' };
  });
}

/** Refuses to go on without both keys, in any environment but development and test. */
export function requireKeys(config: ConfigService): void {
  const environment = config.get('app.env');
  if (environment === 'development' || environment === 'test') return;
  const missing = (['security.hmac_key', 'security.crypt_key'] as const)
    .filter((path) => (config.get(path) ?? '').length < SHORTEST_KEY)
    .map((path) => VARIABLES[path]);
  if (missing.length === 0) return;
  throw new KeelsonError(
    'keys_missing',
    `${missing.join(' and ')} must be set in ${environment}, with at least ${SHORTEST_KEY} characters. Make a key with:\n` +
      `  node -p "crypto.randomBytes(32).toString('base64url')"`,
  );
}
