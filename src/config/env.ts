import { findContext, isSecretSetting, Redactor } from '../kernel/index.ts';
import { Environment } from './environment.ts';

/** What `env()` can return for a variable that is set. */
export type EnvValue = string | boolean | null;

const KEYWORDS = new Map<string, EnvValue>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['empty', ''],
]);

export function interpret(text: string): EnvValue {
  const keyword = KEYWORDS.get(text.toLowerCase().replace(/^\((.*)\)$/, '$1'));
  return keyword === undefined ? text : keyword;
}

/**
 * An environment variable, from the real environment or the app's `.env` files. The words `true`, `false`, `null`
 * and `empty` become `true`, `false`, `null` and `''`. Numbers stay strings.
 */
export function env(name: string): EnvValue | undefined;
/** The same, with a value for when the variable is not set. */
export function env<Fallback>(name: string, fallback: Fallback): EnvValue | Fallback;
export function env(name: string, fallback?: unknown): unknown {
  const container = findContext()?.container;
  const text = container ? container.get(Environment).get(name) : process.env[name];
  if (text === undefined) return fallback;
  const value = interpret(text);
  if (typeof value === 'string' && isSecretSetting(name)) container?.get(Redactor).addSecret(value);
  return value;
}
