import type { HttpResponse } from '../../http/index.ts';
import { inject } from '../../kernel/index.ts';
import { StorageService } from '../../storage/index.ts';
import { missing } from '../missing.ts';
import { objectKey } from '../objects.ts';
import type { FileRow } from '../rows.ts';
import { BYTES, entryOf, isImage } from '../tree/entry.ts';

/** Other sites may not embed it, and search engines may not list it. */
export const keepPrivate = (response: HttpResponse): HttpResponse =>
  response.header('cross-origin-resource-policy', 'same-origin').header('x-robots-tag', 'noindex');

export const isViewable = (type: string | null): boolean =>
  /^(?:application\/pdf|text\/plain|(?:audio|video)\/[\w.-]+)$/.test(type ?? '') ||
  (isImage(type) && type !== 'image/svg+xml');

/** Any type that could be a page, a script or a style sheet is sent as mere bytes, so that nothing on this site can load it as one. */
export function fileOf(row: FileRow, wantsInline: boolean): Promise<File> {
  if (!row.object_id) throw missing();
  const { name, type } = entryOf(row);
  return inject(StorageService).get(objectKey(row.object_id), {
    name,
    type: type && (isViewable(type) || isImage(type)) ? type : BYTES,
    inline: wantsInline && isViewable(type),
  });
}
