/** What is stored under one key. */
export interface CacheEntry {
  /** To be given back unchanged. */
  readonly bytes: Uint8Array;
  /** In milliseconds. Without it, the entry stays until it is removed. */
  readonly lifetime: number | undefined;
  /** `deleteTag` of any one removes the entry. */
  readonly tags: readonly string[];
}

/** An entry as the dashboard shows it. */
export interface ListedEntry {
  readonly key: string;
  /** In bytes. */
  readonly size: number;
  /** Null for one that stays. */
  readonly expiresAt: Date | null;
}

/** The first of some entries, by key. */
export const firstOf = (entries: ListedEntry[], limit: number): ListedEntry[] =>
  entries.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).slice(0, limit);

/** Where `CacheService` keeps its entries. An expired entry counts as none. Define this class to use a store of your own. */
export abstract class CacheStore {
  /** The entry's bytes, or undefined when there is none. */
  abstract get(key: string): Promise<Uint8Array | undefined>;
  /** Whether the key's entry has this tag. */
  abstract hasTag(key: string, tag: string): Promise<boolean>;
  /** Replaces the key's entry, with its lifetime and tags. */
  abstract set(key: string, entry: CacheEntry): Promise<void>;
  /** In one step: if the key holds `expected`, sets or removes its entry. Says whether it did. Undefined stands for no entry. */
  abstract swap(key: string, expected: Uint8Array | undefined, entry: CacheEntry | undefined): Promise<boolean>;
  /** Removes the key's entry, if it has one. */
  abstract delete(key: string): Promise<void>;
  /** Removes every entry that has this tag. */
  abstract deleteTag(tag: string): Promise<void>;
  /** Removes every entry. */
  abstract clear(): Promise<void>;
  /** For the dashboard: up to `limit` of the entries whose keys start with `prefix`. A store may do without. */
  list?(prefix: string, limit: number): Promise<ListedEntry[]>;
}
