import {
  isPlainObject,
  isSecretSetting,
  REDACTED,
  type Redactor,
  redactText,
  withoutPassword,
} from '../kernel/index.ts';
import type { ConfigService } from './config-service.ts';
import { leavesOf } from './config-tree.ts';
import type { Environment } from './environment.ts';

/** One setting as `config:show` prints it. */
export interface ShownSetting {
  readonly key: string;
  readonly value: unknown;
  readonly origin: string;
}

const isSecretPath = (path: string): boolean => path.split('.').some(isSecretSetting);

function masked(key: string, value: unknown, hide: (text: string) => string): unknown {
  if (value === null || value === '') return value;
  if (key.startsWith('auth.') || isSecretPath(key)) return REDACTED;
  if (Array.isArray(value)) return value.map((item) => masked(key, item, hide));
  if (isPlainObject(value))
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, masked(name, item, hide)]));
  if (typeof value !== 'string')
    return typeof value === 'object' || typeof value === 'function' ? `[${value.constructor?.name}]` : value;
  // The whole value is one URL here, so even a password with a space or a quote in it is found.
  return hide(
    value.replace(
      /^\s*([\w+]+):\/\/(.*)$/s,
      (_, scheme: string, tail: string) => `${scheme}://${withoutPassword(scheme, tail)}`,
    ),
  );
}

/** Every setting with its origin. Secrets are masked, and so is all of `config/auth/`. */
export function showSettings(config: ConfigService, environment: Environment, redactor: Redactor): ShownSetting[] {
  return [...leavesOf(config.get())].map(([key, value]) => {
    // Masking a driver called postgres would tell that this is the password.
    const hide = key.startsWith('database.') ? redactText : (text: string): string => redactor.text(text);
    const origin = config.originOf(key) ?? 'code';
    const variable = /\.\w+s(?:on)?$/.test(origin) ? environment.originOfValue(value) : undefined;
    return {
      key,
      value: typeof value === 'function' ? `(code: ${value.name})` : masked(key, value, hide),
      origin: variable ? `${origin}, from ${variable}` : origin,
    };
  });
}
