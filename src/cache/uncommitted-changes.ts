import { Engine } from '../database/index.ts';
import { inject } from '../kernel/index.ts';
import type { CacheEntry } from './cache-store.ts';

/** What a change does to the store. With neither a key nor a tag, it removes everything. */
interface Change {
  readonly key?: string;
  readonly tag?: string;
  readonly entry?: CacheEntry;
}

/**
 * Holds back the changes that a transaction makes to the cache. Made at once, they would show others what may be rolled
 * back, and others could refill a removed entry from the rows as they still are.
 */
export class UncommittedChanges {
  readonly #engine = inject(Engine);
  readonly #changes = new WeakMap<object, Change>();

  /** Runs `apply` now, or after the commit of the current transaction. */
  make(change: Change, apply: () => Promise<unknown>): Promise<void> {
    this.#changes.set(apply, change);
    return this.#engine.afterCommit(apply);
  }

  /** Gives a function that says whether the current transaction has since changed or removed such an entry. */
  watch(key: string, tags: readonly string[]): () => boolean {
    const earlier = new Set(this.#engine.awaitingCommit);
    return () =>
      this.#engine.awaitingCommit.some((action) => {
        const change = earlier.has(action) ? undefined : this.#changes.get(action);
        return change && (change.key ?? key) === key && (change.tag === undefined || tags.includes(change.tag));
      });
  }

  /** What the current transaction has made of a key. If nothing for sure, the tags that would remove its stored entry. */
  outcome(key: string): { readonly entry: CacheEntry | undefined } | { readonly removedTags: ReadonlySet<string> } {
    const removedTags = new Set<string>();
    let known: { readonly entry: CacheEntry | undefined } | undefined;
    for (const action of this.#engine.awaitingCommit) {
      const change = this.#changes.get(action);
      if (!change || (change.key ?? key) !== key) continue;
      if (change.tag === undefined || known?.entry?.tags.includes(change.tag)) known = { entry: change.entry };
      else removedTags.add(change.tag);
    }
    return known ?? { removedTags };
  }
}
