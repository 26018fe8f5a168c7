import { Readable } from 'node:stream';
import { checkOptions, inject } from '../kernel/index.ts';
import { type Content, piecesOf } from './content.ts';
import { type DownloadOptions, LazyFile, mediaTypeOf } from './lazy-file.ts';
import { faultOf, missingObject, unusableKey } from './object-key.ts';
import { type ObjectInfo, StorageDriver } from './storage-driver.ts';

/** Keeps files by keys such as `photos/5.jpg`, on the local disk or in an S3 bucket. */
export class StorageService {
  readonly #driver = inject(StorageDriver);

  /** Stores the content, in place of what had this key. If it fails or `signal` aborts, all stays as it was. */
  async put(key: string, content: Content, options: { readonly signal?: AbortSignal } = {}): Promise<void> {
    // A stream may fail before it is read, which would end the process. Reading it still meets the error.
    if (content instanceof Readable) content.on('error', () => {});
    try {
      checkOptions('put()', options, ['signal']);
      const fault = faultOf(key);
      if (fault) throw unusableKey(key, fault);
      await this.#driver.write(key, piecesOf(content, options.signal));
    } catch (error) {
      if (content instanceof Readable) content.destroy();
      throw error;
    }
  }

  /** The object as a `File` that is read on demand. If there is none, it throws `object_missing`, which is a 404. */
  async get(key: string, options: DownloadOptions = {}): Promise<File> {
    checkOptions('get()', options, ['name', 'type', 'inline']);
    const object = await this.stat(key);
    if (!object) throw missingObject(key);
    const { name = key.slice(key.lastIndexOf('/') + 1), type = mediaTypeOf(name), inline } = options;
    const { size, version, modifiedAt } = object;
    return new LazyFile({ name, type, inline, size, version, lastModified: Number(modifiedAt) }, (start, end) =>
      this.#driver.read(object, start, end),
    );
  }

  /** Null if there is no such object. */
  async stat(key: string): Promise<ObjectInfo | null> {
    return faultOf(key) ? null : this.#driver.stat(key);
  }

  /** Removes the object, if there is one. */
  async delete(key: string): Promise<void> {
    if (!faultOf(key)) await this.#driver.delete(key);
  }

  /** The keys that start with `prefix`, in no set order. */
  async *list(prefix = ''): AsyncGenerator<string> {
    if (faultOf(`${prefix}x`)) return;
    for await (const key of this.#driver.list(prefix)) if (!faultOf(key)) yield key;
  }
}
