import { codeOf } from '../../../kernel/index.ts';
import type { MigrationLock } from '../../dialect.ts';
import { translateError } from './errors.ts';

/** An open transaction on an empty file beside the database. The system lifts it when the process ends. */
export class SqliteMigrationLock implements MigrationLock {
  readonly #path: string | null;
  #file: { close(): unknown } | undefined;

  constructor(databasePath: string | null) {
    this.#path = databasePath;
  }

  async tryAcquire(): Promise<boolean> {
    const { IN_MEMORY, openFile } = await import('./handle.ts');
    if (!this.#path || this.#path === IN_MEMORY) return true;
    const file = openFile(`${this.#path}-migrating`);
    try {
      this.#file = file.exec('begin immediate');
      return true;
    } catch (error) {
      file.close();
      if (codeOf(error)?.startsWith('SQLITE_BUSY')) return false;
      throw translateError(error);
    }
  }

  async release(): Promise<void> {
    this.#file?.close();
  }
}
