import { requireContext } from './context.ts';
import type { Token } from './token.ts';

/** The current app's instance of a service. Works in a handler, a constructor default, a factory and `app.run()`. */
export function inject<T>(token: Token<T>): T {
  return requireContext('An entity or inject()').container.get(token);
}
