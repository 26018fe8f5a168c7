import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { AppFolder, Container, define, findContext, isPlainObject, KeelsonError } from '../kernel/index.ts';
import { type ConfigTree, leavesOf, mergeTrees } from './config-tree.ts';
import { Environment } from './environment.ts';

/** Merges configuration files, each on top of those before. An app's own are merged for it at start. */
export class ConfigBuilder {
  readonly #folder: AppFolder;
  readonly #origins = new Map<string, string>();
  #config: ConfigTree = {};

  /** @param root The folder that file locations are relative to, also those that start with a slash. */
  constructor(root: string) {
    this.#folder = new AppFolder(root);
  }

  /** What has been merged so far. */
  getConfig(): ConfigTree {
    return this.#config;
  }

  /** Lays `config` over what is there. Maps merge deeply, and lists are replaced. */
  mergeConfigOnTop(config: ConfigTree): void;
  /** @internal */
  mergeConfigOnTop(config: ConfigTree, origin: string): void;
  mergeConfigOnTop(config: ConfigTree, origin = 'code'): void {
    this.#config = mergeTrees(this.#config, config);
    for (const [path] of leavesOf(config)) this.#origins.set(path, origin);
  }

  /** The default export of a file. A location that starts with `?` is optional: without the file, it gives `{}`. */
  async loadConfigFile(location: string): Promise<ConfigTree> {
    const file = this.fileOf(location);
    if (!existsSync(this.#folder.path(file))) {
      if (location.startsWith('?')) return {};
      throw new KeelsonError(
        'config_file_missing',
        `${file} does not exist in ${this.#folder.root}. Check that this is the app's folder, or create the file.`,
      );
    }
    const { default: config } = await this.#withEnvironment(() => this.#folder.import(file, { fresh: true }));
    if (isPlainObject(config)) return config;
    throw new KeelsonError('config_invalid', `${file} must export its settings: export default config({ … }).`);
  }

  /** Merges the files in order, and returns the result. */
  async buildConfig(locations: readonly string[]): Promise<ConfigTree> {
    for (const location of locations) this.mergeConfigOnTop(await this.loadConfigFile(location), this.fileOf(location));
    return this.#config;
  }

  /** @internal Where the value at a dotted path, or the last one below it, was set. */
  originOf(path: string): string | undefined {
    return this.#origins.get(path) ?? [...this.#origins].findLast(([key]) => key.startsWith(`${path}.`))?.[1];
  }

  /** @internal The file that a location stands for. */
  fileOf(location: string): string {
    const file = location.replace(/^\?/, '');
    const inApp = file.replace(/^\/+/, '');
    return isAbsolute(file) && !existsSync(this.#folder.path(inApp)) && existsSync(file) ? file : inApp;
  }

  /** Lets `env()` see this folder's `.env` files when the builder is used outside an app. */
  #withEnvironment<T>(work: () => T): T {
    if (findContext()) return work();
    const container = new Container();
    container.define(define(Environment, () => new Environment(this.#folder.root, process.env)));
    return container.run(work);
  }
}
