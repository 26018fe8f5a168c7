/** A class that stands for a service. */
export type ServiceClass<T> = abstract new (...parameters: never[]) => T;

/** What the container finds a service by: its class, or a name such as `'channels.billing'`. */
export type Token<T = unknown> = ServiceClass<T> | string;

export function tokenName(token: Token): string {
  return typeof token === 'string' ? `"${token}"` : token.name || 'an unnamed class';
}
