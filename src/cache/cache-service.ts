import { Engine } from '../database/index.ts';
import { inject, isOnTrail, KeelsonError, onTrail } from '../kernel/index.ts';
import { CacheStore } from './cache-store.ts';
import { decode, encode, isValue, NOTHING } from './cache-value.ts';
import { Computations, type Compute } from './computations.ts';
import { type CacheOptions, checkName, type Terms, termsFor } from './entry-options.ts';
import { UncommittedChanges } from './uncommitted-changes.ts';

interface Running {
  readonly result: Promise<Uint8Array>;
  readonly isOutdated: () => boolean;
}

/** The app's cache, for JSON, dates, bigints and bytes. Inside a transaction, changes take effect when it commits. */
export class CacheService {
  readonly #store = inject(CacheStore);
  readonly #engine = inject(Engine);
  readonly #changes = inject(UncommittedChanges);
  readonly #computations = inject(Computations);
  readonly #inTransactions = new WeakMap<object, Map<string, Running>>();

  /** The value, or undefined when there is none. */
  async get<T = unknown>(key: string): Promise<T | undefined> {
    return decode(await this.#read(key)) as T | undefined;
  }

  /** Whether the key has a value. */
  async has(key: string): Promise<boolean> {
    return isValue(await this.#read(key));
  }

  /** Stores a value, in place of the key's last with its lifetime and tags. */
  async set(key: string, value: unknown, options: CacheOptions = {}): Promise<void> {
    const entry = { ...termsFor(key, options), bytes: encode(key, value) };
    await this.#changes.make({ key, entry }, () => this.#store.set(key, entry));
  }

  /** The value, which is computed and stored if there is none. Callers that come meanwhile wait for that one result. `undefined` is not stored. */
  async remember<T>(key: string, options: CacheOptions, compute: () => T | Promise<T>): Promise<T> {
    if (typeof compute !== 'function') {
      throw new KeelsonError('cache_invalid', 'Call it as remember(key, { ttl: 60 }, () => …).');
    }
    const terms = termsFor(key, options);
    if (isOnTrail(this, key))
      throw new KeelsonError('endless_loop', `The value for "${key}" is needed to compute itself.`);
    const encoded: Compute = async () => {
      const value = await onTrail(this, key, compute);
      return value === undefined ? NOTHING : encode(key, value);
    };
    return decode(
      await (this.#engine.inTransaction
        ? this.#obtainAlone(key, terms, encoded)
        : this.#computations.obtain(key, terms, encoded)),
    ) as T;
  }

  /** Removes the key's value, if it has one. */
  async delete(key: string): Promise<void> {
    checkName('key', key);
    await this.#changes.make({ key }, () => this.#store.delete(key));
  }

  /** Removes every value that has this tag. */
  async deleteTag(tag: string): Promise<void> {
    checkName('tag', tag);
    await this.#changes.make({ tag }, () => this.#store.deleteTag(tag));
  }

  /** Removes every value. */
  async clear(): Promise<void> {
    await this.#changes.make({}, () => this.#store.clear());
  }

  async #read(key: string): Promise<Uint8Array | undefined> {
    checkName('key', key);
    const outcome = this.#changes.outcome(key);
    if (!('removedTags' in outcome)) return outcome.entry?.bytes;
    for (const tag of outcome.removedTags) if (await this.#store.hasTag(key, tag)) return undefined;
    return this.#store.get(key);
  }

  /** A transaction sees rows of its own, and may hold locks that another's computation waits for. So it shares none. */
  #obtainAlone(key: string, terms: Terms, compute: Compute): Promise<Uint8Array> {
    const { session } = this.#engine;
    const running = this.#inTransactions.get(session) ?? new Map<string, Running>();
    const other = running.get(key);
    if (other && !other.isOutdated()) return other.result;
    const isOutdated = this.#changes.watch(key, terms.tags);
    const obtain = async (): Promise<Uint8Array> => {
      const held = (await this.#computations.tolerantly(() => this.#read(key))) ?? undefined;
      if (isValue(held)) return held;
      const entry = { ...terms, bytes: await compute() };
      if (entry.bytes !== NOTHING && !isOutdated())
        await this.#changes.make({ key, entry }, () => this.#store.swap(key, undefined, entry));
      return entry.bytes;
    };
    const result: Promise<Uint8Array> = obtain().finally(
      () => running.get(key)?.result === result && running.delete(key),
    );
    this.#inTransactions.set(session, running.set(key, { result, isOutdated }));
    return result;
  }
}
