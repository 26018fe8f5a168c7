import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir, mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ConfigService } from '../config/index.ts';
import { DUMP_FORMATS, Engine } from '../database/index.ts';
import { AppFolder, inject, KeelsonError, type Task, task } from '../kernel/index.ts';
import { StorageDriver } from '../storage/index.ts';
import { backUp } from './backup-file.ts';

/** `StorageService` takes no key that starts with a dot, so an app that serves objects by key cannot serve these. */
const PREFIX = '.backups/';
const NAME = /^\d{4}-\d\d-\d\dT\d{6}\.\d{3}Z\.\w+$/;
const ABANDONED_AFTER = 24 * 3600 * 1000;

export interface StoredBackup {
  readonly name: string;
  /** In bytes. */
  readonly size: number;
}

/** The backups in the app's storage, named by their time. */
export class StoredBackups {
  readonly #driver = inject(StorageDriver);
  readonly #keep = inject(ConfigService).get('backups.keep');
  /** Not the system's temporary folder, which is often in memory. */
  readonly #scratch = inject(AppFolder).path('storage/backing-up');

  /** Oldest first. */
  async list(): Promise<StoredBackup[]> {
    const backups: StoredBackup[] = [];
    for await (const key of this.#driver.list(PREFIX)) {
      const object = NAME.test(key.slice(PREFIX.length)) && (await this.#driver.stat(key));
      if (object) backups.push({ name: key.slice(PREFIX.length), size: object.size });
    }
    return backups.sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** Stores a new one, and only then removes those past `backups.keep`. */
  async add(signal?: AbortSignal): Promise<StoredBackup> {
    const name = `${new Date().toISOString().replaceAll(':', '')}.${DUMP_FORMATS[inject(Engine).dialect.name].extension}`;
    const size = await this.#withScratchFile(async (path) => {
      const written = await backUp(path, signal);
      await this.#driver.write(PREFIX + name, createReadStream(path, { signal }));
      return written;
    });
    const others = (await this.list()).filter((other) => other.name !== name);
    for (const old of others.slice(0, Math.max(0, others.length + 1 - this.#keep)))
      await this.#driver.delete(PREFIX + old.name);
    return { name, size };
  }

  /** Gives `work` a local copy of the backup with this name, or of the `latest`. */
  async use(wanted: string, work: (path: string, name: string) => Promise<void>): Promise<void> {
    const names = (await this.list()).map(({ name }) => name);
    const name = wanted === 'latest' ? names.at(-1) : names.find((other) => other === wanted);
    const object = name && (await this.#driver.stat(PREFIX + name));
    if (!name || !object) {
      const known = names.length > 0 ? `It has ${names.join(', ')}.` : 'It has none.';
      throw new KeelsonError('restore_failed', `The storage has no backup "${wanted}". ${known}`);
    }
    await this.#withScratchFile(async (path) => {
      await pipeline(this.#driver.read(object, 0, object.size), createWriteStream(path, { mode: 0o600 }));
      await work(path, name);
    });
  }

  async #withScratchFile<T>(work: (path: string) => Promise<T>): Promise<T> {
    const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true });
    await mkdir(this.#scratch, { recursive: true, mode: 0o700 });
    // What a process left when it was killed.
    for (const path of (await readdir(this.#scratch)).map((name) => join(this.#scratch, name))) {
      const { mtimeMs = Infinity } = (await stat(path).catch(() => undefined)) ?? {};
      if (Date.now() - mtimeMs > ABANDONED_AFTER) await remove(path);
    }
    const folder = await mkdtemp(join(this.#scratch, 'run-'));
    return work(join(folder, 'backup')).finally(() => remove(folder));
  }
}

export function backupTasks(): Record<string, Task> {
  const schedule = inject(ConfigService).get('backups.schedule');
  return schedule
    ? { 'keelson.backUp': task({ schedule, run: ({ signal }) => inject(StoredBackups).add(signal) }) }
    : {};
}
