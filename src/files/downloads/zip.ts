import { fieldFault } from '../../accounts/index.ts';
import type { HttpResponse } from '../../http/index.ts';
import { L } from '../../i18n/index.ts';
import { inject } from '../../kernel/index.ts';
import { StorageService } from '../../storage/index.ts';
import { objectKey } from '../objects.ts';
import type { FileRow } from '../rows.ts';
import { levelsFrom, outermost } from '../tree/lookup.ts';
import { Names } from '../tree/names.ts';
import { keepPrivate } from './single-file.ts';

/** The library turns to ZIP64 for sizes, but not for a count past 16 bits. */
const MOST_ENTRIES = 50_000;
/** Every path is held until the archive's end. */
const MOST_PATH_BYTES = 16_000_000;

interface Member {
  readonly name: string;
  readonly lastModified: Date;
  readonly size: number;
  /** Null for a folder. */
  readonly objectId: string | null;
}

/** Windows reads a colon as a drive, has no room for the other signs, and drops a dot at the end. */
const portable = (name: string): string => name.replace(/[:*?"<>|]|[. ]$/g, '_');

async function membersOf(chosen: readonly FileRow[]): Promise<Member[]> {
  const [rows, top] = [await outermost(chosen), { path: '', names: new Names() }];
  let pathBytes = 0;
  const [members, folders] = [[] as Member[], new Map<number, typeof top>()];
  for await (const level of levelsFrom(rows)) {
    if (members.length + level.length > MOST_ENTRIES)
      throw fieldFault('', 'keelson.files.zipTooLong', { limit: MOST_ENTRIES });
    for (const { id, parent_id, name, size, object_id: objectId, created_at: lastModified } of level) {
      const { path, names } = (level !== rows && folders.get(parent_id)) || top;
      const free = names.claim(portable(name));
      pathBytes += Buffer.byteLength(path + free);
      if (pathBytes > MOST_PATH_BYTES) throw fieldFault('', 'keelson.files.zipTooDeep');
      if (!objectId) folders.set(id, { path: `${path}${free}/`, names: new Names() });
      members.push({ name: path + free, size: Number(size), objectId, lastModified });
    }
  }
  return members;
}

/** Answers with the rows and all that is in them. Nothing is compressed, so the length is known before the first byte. */
export async function sendZip(response: HttpResponse, rows: readonly FileRow[]): Promise<HttpResponse> {
  const [{ makeZip, predictLength }, members] = await Promise.all([import('client-zip'), membersOf(rows)]);
  const storage = inject(StorageService);
  let reading: ReadableStreamDefaultReader<Uint8Array> | undefined;

  async function* bytesOf(objectId: string): AsyncGenerator<Uint8Array> {
    const reader = (await storage.get(objectKey(objectId))).stream().getReader();
    reading = reader;
    for (let next = await reader.read(); !next.done && !isOver; next = await reader.read()) yield next.value;
    await reader.cancel();
  }
  function* inputs() {
    for (const { objectId, name, lastModified } of members)
      yield objectId ? { name, lastModified, input: bytesOf(objectId) } : { name, lastModified };
  }
  let isOver = false;
  async function* archive(): AsyncGenerator<Uint8Array> {
    try {
      yield* makeZip(inputs()).values({ preventCancel: true });
    } finally {
      // The library would leave the file that it is at open when the client goes.
      isOver = true;
      await reading?.cancel().catch(() => {});
    }
  }

  const length = predictLength(members.map(({ objectId, name, size }) => (objectId ? { name, size } : { name })));
  const name = rows.length === 1 ? rows[0]?.name : L('keelson.filePages.files');
  keepPrivate(response).attachment(`${name}.zip`).header('content-length', String(length));
  return response.send(archive(), 'application/zip');
}
