import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { KeelsonError, messageOf } from './keelson-error.ts';
import { readSource } from './read-source.ts';
import { enableTypeScript, importText } from './typescript-loader.ts';

/** The exports of one file. */
export type Exports = Readonly<Record<string, unknown>>;

const MODULE = /(?<!\.d|\.test|\.spec)\.(?:tsx|m?ts|m?js)$/i;

type Load = () => Readonly<Record<string, object>> | Promise<Readonly<Record<string, object>>>;

/** Whether a file, or a place in one, is a module's and not the app's own. */
export const isFromModule = (place: string): boolean => /^\w+:/.test(place);

/** What an export is known by: its own name, or for a default export that of its file. */
export const nameOfExport = (file: string, exported: string): string =>
  exported === 'default' ? file.replace(/^.*\/|\.\w+$/g, '') : exported;

/** An app's folder on disk. Files are named by their path from its root, with forward slashes. */
export class AppFolder {
  readonly root: string;
  readonly #preloaded = new Map<string, Exports>();
  readonly #additions: { readonly folder: string; readonly module: string; readonly load: Load }[] = [];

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

  /** Has `importAll` give a module's exports too, under names such as `blog:api/posts`. */
  extend(folder: string, module: string, load: Load): void {
    this.#additions.push({ folder, module, load });
  }

  /** The exports of each source file in a folder, apart from tests and declarations; then those that modules add. */
  async importAll(folder: string): Promise<[file: string, exports: Exports][]> {
    const files = this.files(folder).filter((file) => MODULE.test(file));
    await this.preload(files);
    const modules: [string, Exports][] = [];
    for (const file of files) modules.push([file, await this.import(file)]);
    for (const { module, load } of this.#additions.filter((addition) => addition.folder === folder)) {
      for (const [name, exports] of Object.entries(await load()))
        modules.push([`${module}:${folder}/${name}`, exports as Exports]);
    }
    return modules;
  }

  /**
   * Imports many files at once, for `import` to hand out. One by one, Node would walk all of Keelson's modules again
   * for each. A failure is left for `import` to meet, which can name the file.
   */
  async preload(files: readonly string[]): Promise<void> {
    const wanted = files.filter((file) => MODULE.test(file) && !this.#preloaded.has(file));
    if (wanted.length < 2) return;
    const lines = wanted.map(
      (file, index) => `export * as m${index} from ${JSON.stringify(pathToFileURL(this.path(file)))};`,
    );
    const all = await importText(this.root, lines.join('\n')).catch(() => undefined);
    if (all) for (const [index, file] of wanted.entries()) this.#preloaded.set(file, all[`m${index}`] as Exports);
  }

  /** Imports a file. With `fresh` it runs again even if this process has run it before. */
  async import(file: string, { fresh = false } = {}): Promise<Exports> {
    try {
      if (file.endsWith('.json')) return { default: JSON.parse(readSource(this.path(file))) };
      const preloaded = fresh ? undefined : this.#preloaded.get(file);
      if (preloaded) return preloaded;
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
