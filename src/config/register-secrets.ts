import { isSecretSetting, type Redactor } from '../kernel/index.ts';
import type { ConfigService } from './config-service.ts';
import { leavesOf } from './config-tree.ts';
import type { Environment } from './environment.ts';

/** Tells the redactor the secrets in the app's `.env` files and settings. */
export function registerSecrets(config: ConfigService, environment: Environment, redactor: Redactor): void {
  const fromFiles = environment.sources.slice(0, -1).flatMap(({ variables }) => [...variables]);
  for (const [path, value] of [...fromFiles, ...leavesOf(config.get())]) {
    // Only the last name counts here: not everything in a section called "tokens" is one.
    if (!isSecretSetting(path.slice(path.lastIndexOf('.') + 1))) continue;
    for (const secret of [value].flat()) if (typeof secret === 'string') redactor.addSecret(secret);
  }
}
