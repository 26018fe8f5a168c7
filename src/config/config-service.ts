import { didYouMean, KeelsonError } from '../kernel/index.ts';
import { type ConfigTree, deepFreeze, leavesOf, valueAt } from './config-tree.ts';
import type { Settings } from './settings.ts';

type PathsOf<T> = {
  [Key in keyof T & string]: string extends Key
    ? never
    : Key | (T[Key] extends unknown[] ? never : T[Key] extends object ? `${Key}.${PathsOf<T[Key]>}` : never);
}[keyof T & string];

type ValueAt<T, Path> = Path extends `${infer Key extends keyof T & string}.${infer Rest}`
  ? ValueAt<T[Key], Rest>
  : T[Path & keyof T];

/** The app's configuration. It is read-only, and its framework keys have been checked. */
export class ConfigService {
  readonly #config: Settings & ConfigTree;
  /** Some are read for each request. */
  readonly #found = new Map<string, unknown>();
  readonly #originOf: (path: string) => string | undefined;

  /** @internal */
  constructor(config: Settings & ConfigTree, originOf: (path: string) => string | undefined) {
    this.#config = deepFreeze(config);
    this.#originOf = originOf;
  }

  /** The whole configuration. */
  get(path?: ''): Settings & ConfigTree;
  /** A setting of the framework, by its dotted path. */
  get<Path extends PathsOf<Settings>>(path: Path): ValueAt<Settings, Path>;
  /** A setting of the app's own, by its dotted path. One that is not set is an error, unless a fallback is given. */
  get<T = unknown>(path: string, fallback?: T): T;
  get(path = '', ...fallback: unknown[]): unknown {
    const value = this.#found.get(path) ?? (path === '' ? this.#config : valueAt(this.#config, path));
    if (value !== undefined) {
      this.#found.set(path, value);
      return value;
    }
    if (fallback.length > 0) return fallback[0];
    const paths = [...leavesOf(this.#config)].map(([leaf]) => leaf.split('.', path.split('.').length).join('.'));
    throw new KeelsonError('config_key_unknown', `The setting "${path}" does not exist.${didYouMean(path, paths)}`);
  }

  /** Whether the path is set, even to `null`. */
  has(path: string): boolean {
    return valueAt(this.#config, path) !== undefined;
  }

  /** @internal The file or environment variable that set a value. */
  originOf(path: string): string | undefined {
    return this.#originOf(path);
  }
}
