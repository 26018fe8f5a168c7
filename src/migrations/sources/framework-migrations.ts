import { digest } from '../digest.ts';
import type { Migration } from '../migration.ts';
import type { Entry } from './entry.ts';

/** The migrations that the framework's own features bring. They run before the app's. */
export class FrameworkMigrations {
  readonly entries: readonly Entry[];

  constructor(migrations: Readonly<Record<string, Migration>> = {}) {
    this.entries = Object.keys(migrations)
      .sort()
      .map((name) => ({
        name,
        type: 'framework',
        file: `framework migration ${name}`,
        load: async () => migrations[name],
        checksum: () => digest(migrations[name]),
      }));
  }
}
