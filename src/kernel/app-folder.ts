import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { KeelsonError, messageOf } from './keelson-error.ts';
import { readSource } from './read-source.ts';
import { enableTypeScript } from './typescript-loader.ts';

/** The exports of one file. */
export type Exports = Readonly<Record<string, unknown>>;

const MODULE = /(?<!\.d|\.test|\.spec)\.(?:tsx|m?ts|m?js)$/i;

/** An app's folder on disk. Files are named by their path from its root, with forward slashes. */
export class AppFolder {
  readonly root: string;

  constructor(root: string) {
    this.root = existsSync(root) ? realpathSync(root) : resolve(root);
  }

  /** The absolute path of a file in the app. An absolute path stays as it is. */
  path(file: string): string {
    return resolve(this.root, file);
  }

  /** The files in a folder and below it, sorted, without hidden ones. A missing folder has none. */
  files(folder: string): string[] {
    const start = this.path(folder);
    if (!existsSync(start)) return [];
    return readdirSync(start, { recursive: true, encoding: 'utf8' })
      .map((file) => file.replaceAll(sep, '/'))
      .filter((file) => !/(?:^|\/)\./.test(file) && statSync(join(start, file), { throwIfNoEntry: false })?.isFile())
      .sort()
      .map((file) => `${folder}/${file}`);
  }

  /** The exports of each source file in a folder, apart from tests and declarations. */
  async importAll(folder: string): Promise<[file: string, exports: Exports][]> {
    const modules: [string, Exports][] = [];
    for (const file of this.files(folder)) if (MODULE.test(file)) modules.push([file, await this.import(file)]);
    return modules;
  }

  /** Imports a file. With `fresh` it runs again even if this process has run it before. */
  async import(file: string, { fresh = false } = {}): Promise<Exports> {
    try {
      if (file.endsWith('.json')) return { default: JSON.parse(readSource(this.path(file))) };
      await enableTypeScript(this.root);
      return await import(pathToFileURL(this.path(file)).href + (fresh ? `?load=${randomUUID()}` : ''));
    } catch (cause) {
      if (cause instanceof KeelsonError) throw new KeelsonError(cause.code, `${file}: ${cause.message}`, { cause });
      const hint = messageOf(cause).startsWith('Cannot find package')
        ? '\nRun npm install in the folder of the app.'
        : '';
      throw new KeelsonError('file_unreadable', `${file} could not be loaded: ${messageOf(cause)}${hint}`, { cause });
    }
  }
}
