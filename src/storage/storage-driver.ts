/** What is known of a stored object without reading it. */
export interface ObjectInfo {
  readonly key: string;
  /** In bytes. */
  readonly size: number;
  readonly modifiedAt: Date;
  /** Another one whenever the object has other bytes. */
  readonly version: string;
}

/** Where `StorageService` keeps its objects. Define it to keep them elsewhere. It is only given keys that have been checked. */
export abstract class StorageDriver {
  /** Replaces the object once the last piece has come. If anything fails, all stays as it was. */
  abstract write(key: string, pieces: AsyncIterable<Uint8Array>): Promise<void>;
  /** The bytes from `start` up to, and without, `end`: at least one. Fails if the object no longer has this version. */
  abstract read(object: ObjectInfo, start: number, end: number): AsyncIterable<Uint8Array>;
  /** Null if there is no such object. */
  abstract stat(key: string): Promise<ObjectInfo | null>;
  /** Does nothing if there is no such object. */
  abstract delete(key: string): Promise<void>;
  /** The keys that start with `prefix`, in any order. */
  abstract list(prefix: string): AsyncIterable<string>;
}
