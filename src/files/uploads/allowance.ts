import { refusal } from '../../accounts/index.ts';
import type { LinkRow } from '../rows.ts';
import { sizeText } from '../size-text.ts';
import { type FileUsage, freeIn, requireRoomFor } from '../space.ts';
import { keyOf, usableName } from '../tree/names.ts';

/** What one upload may bring. It is asked while the bytes arrive, and again under the owner's lock, which decides. */
export class Allowance {
  readonly usage: FileUsage;
  readonly #link: LinkRow | undefined;

  constructor(usage: FileUsage, link?: LinkRow) {
    this.usage = usage;
    this.#link = link;
  }

  /** The most bytes that it can come to. */
  get bytes(): number {
    return Math.min(freeIn(this.usage), this.#filesLeft * this.#fileSize || 0);
  }

  checkCount(count: number): void {
    if (count > this.#filesLeft) throw refusal('upload_refused', 'keelson.files.linkCount', { left: this.#filesLeft });
    requireRoomFor(count, this.usage);
  }

  checkName(name: string): void {
    const [extensions = [], key] = [this.#link?.extensions, keyOf(usableName(name))];
    if (extensions.length > 0 && !extensions.some((extension) => key.endsWith(`.${extension}`)))
      throw refusal('upload_refused', 'keelson.files.linkType', { extensions: extensions.join(', ') });
  }

  checkBytes(ofFile: number, ofAll: number): void {
    if (ofFile > this.#fileSize)
      throw refusal('upload_refused', 'keelson.files.linkSize', { limit: sizeText(this.#fileSize) });
    if (ofAll <= freeIn(this.usage)) return;
    // How much room someone else has is not a visitor's business.
    throw this.#link
      ? refusal('quota_exceeded', 'keelson.files.noRoom')
      : refusal('quota_exceeded', 'keelson.files.overQuota', { free: sizeText(freeIn(this.usage)) });
  }

  /** For a request that has announced this many bytes, and whose files are not known yet. */
  checkAnnounced(bytes: number): void {
    this.checkCount(1);
    this.checkBytes(bytes / this.#filesLeft, bytes);
  }

  checkAll(files: readonly File[]): void {
    this.checkCount(files.length);
    let bytes = 0;
    for (const { name, size } of files) {
      bytes += size;
      this.checkName(name);
      this.checkBytes(size, bytes);
    }
  }

  get #filesLeft(): number {
    return (this.#link?.max_files ?? Infinity) - (this.#link?.received ?? 0);
  }

  get #fileSize(): number {
    return Number(this.#link?.max_size ?? Infinity);
  }
}
