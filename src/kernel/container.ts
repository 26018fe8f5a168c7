import { runInContext } from './context.ts';
import type { Definition } from './definition.ts';
import { KeelsonError } from './keelson-error.ts';
import { didYouMean } from './nearest.ts';
import { type Token, tokenName } from './token.ts';

/** Builds each service of one app on first use, and keeps it. */
export class Container {
  readonly #factories = new Map<Token, () => unknown>();
  readonly #instances = new Map<Token, unknown>([[Container, this]]);
  readonly #building: Token[] = [];

  /** Adds definitions. A later one replaces an earlier one for the same token. */
  define(...definitions: Definition[]): void {
    for (const { token, factory } of definitions) {
      if (this.#instances.has(token)) {
        throw new KeelsonError(
          'declaration_invalid',
          `${tokenName(token)} is already in use, so it cannot be replaced. Call inject() inside a factory or a handler, not at the top of a file.`,
        );
      }
      this.#factories.set(token, factory);
    }
  }

  /** Whether a definition exists for the token. */
  has(token: Token): boolean {
    return this.#factories.has(token);
  }

  /** Whether the service has been built. */
  built(token: Token): boolean {
    return this.#instances.has(token);
  }

  get<T>(token: Token<T>): T {
    const instance = this.#instances.get(token);
    return (instance !== undefined || this.#instances.has(token) ? instance : this.#build(token)) as T;
  }

  /** Runs `work` inside this app, and outside any request or transaction. */
  run<T>(work: () => T): T {
    return runInContext({ container: this }, work);
  }

  /** Disposes of the services, dependents first. One that fails does not keep the others open. */
  async dispose(): Promise<void> {
    const failures: unknown[] = [];
    for (const instance of [...new Set(this.#instances.values())].reverse()) {
      const service = instance as Partial<AsyncDisposable & Disposable> | null | undefined;
      try {
        await this.run(() => (service?.[Symbol.asyncDispose] ?? service?.[Symbol.dispose])?.call(service));
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures.length === 1 ? failures[0] : new AggregateError(failures);
  }

  #build(token: Token): unknown {
    if (this.#building.includes(token)) {
      const loop = [...this.#building.slice(this.#building.indexOf(token)), token].map(tokenName).join(' -> ');
      throw new KeelsonError(
        'service_cycle',
        `These services need each other: ${loop}. Let one of them call inject() in the method that needs the other, not in its constructor.`,
      );
    }
    const factory = this.#factories.get(token) ?? this.#constructorOf(token);
    this.#building.push(token);
    try {
      // A service outlives the request that first asks for it, and must not carry that request along.
      const instance = this.run(factory);
      this.#instances.set(token, instance);
      return instance;
    } finally {
      this.#building.pop();
    }
  }

  #constructorOf(token: Token): () => unknown {
    if (typeof token === 'function' && token.length === 0) return () => Reflect.construct(token, []);
    const asker = this.#building.at(-1);
    const trail = asker === undefined ? '' : `, which ${tokenName(asker)} needs`;
    throw new KeelsonError('service_unknown', this.#explainMissing(token, trail));
  }

  #explainMissing(token: Token, trail: string): string {
    if (typeof token === 'string') {
      const names = [...this.#factories.keys()].filter((key) => typeof key === 'string');
      return `No definition exists for "${token}"${trail}.${didYouMean(token, names)} Add it to a file in definitions/.`;
    }
    if (typeof token === 'function') {
      return `Cannot build ${token.name}${trail}: its constructor has required parameters. Give each a default, such as inject(Database), or add define(${token.name}, () => …) to a file in definitions/.`;
    }
    return `inject() needs a class or a name, and got ${String(token)}. Two files that import each other can cause this.`;
  }
}
