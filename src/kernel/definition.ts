import { KeelsonError } from './keelson-error.ts';
import type { Token } from './token.ts';

/** How to build one service. Make it with `define()`. */
export class Definition<T = unknown> {
  /** The class or the name of the service. */
  readonly token: Token<T>;
  /** @internal */
  readonly factory: () => T;

  /** @internal */
  constructor(token: Token<T>, factory: () => T) {
    if ((typeof token !== 'string' && typeof token !== 'function') || typeof factory !== 'function') {
      throw new KeelsonError(
        'declaration_invalid',
        'A definition needs a class or a name, and a function that builds the service: define(Mailer, () => new Mailer()).',
      );
    }
    this.token = token;
    this.factory = factory;
  }
}

/** Says how to build a service. The factory runs once for each app, on first use, and may call `inject()`. */
export function define<T>(token: Token<T>, factory: () => NoInfer<T>): Definition<T> {
  return new Definition(token, factory);
}
