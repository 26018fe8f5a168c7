import { DEFAULT_CONFIG_FILES } from '../config/index.ts';
import type { App } from './app.ts';
import { createApp } from './create-app.ts';

/** Builds an app step by step. It does the same as `createApp({ root, configFiles })`. */
export class TaskRunner {
  readonly #root: string;
  #configFiles = DEFAULT_CONFIG_FILES;

  constructor(root: string) {
    this.#root = root;
  }

  /** Replaces the list of configuration files. The framework's defaults always lie under them. */
  setConfigFiles(files: readonly string[]): this {
    this.#configFiles = [...files];
    return this;
  }

  /** Reads the configuration and the definitions. */
  build(): Promise<App> {
    return createApp({ root: this.#root, configFiles: this.#configFiles });
  }
}
