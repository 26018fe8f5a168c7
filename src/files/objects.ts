import { randomUUID } from 'node:crypto';
import { Database } from '../database/index.ts';
import { inject, messageOf, verify } from '../kernel/index.ts';
import { Logger } from '../logging/index.ts';
import { StorageService } from '../storage/index.ts';
import { ObjectRow } from './rows.ts';

/** In seconds: the most that storing an upload, once it has arrived, may take. */
export const STORING_TIME = 6 * 3600;
const [BATCH, AT_ONCE] = [200, 10];

/** A name is no part of it, so renaming and moving touch only the database. */
export const objectKey = (id: string): string => `keelson-files/${id.slice(0, 2)}/${id}`;

/** Ties a stored object to its file. */
export async function claimObject(id: string, fileId: number): Promise<void> {
  const filter = { id, awaited_until: { gt: new Date() } };
  const claimed = await ObjectRow.updateMany(filter, { file_id: fileId, awaited_until: null });
  verify(claimed === 1, 'An upload took so long that it was given up.');
}

/** Stores the files, and has `claim` tie them to rows. If either fails, the objects are removed. */
export async function storingObjects<T>(
  files: readonly File[],
  signal: AbortSignal,
  claim: (stored: readonly { id: string; file: File }[]) => Promise<T>,
): Promise<T> {
  const stored = files.map((file) => ({ id: randomUUID(), file }));
  const awaited_until = new Date(Date.now() + 2 * STORING_TIME * 1000);
  await ObjectRow.createMany(stored.map(({ id }) => ({ id, awaited_until })));
  try {
    for (const { id, file } of stored) await inject(StorageService).put(objectKey(id), file, { signal });
    signal.throwIfAborted();
    return await claim(stored);
  } catch (error) {
    const filter = { id: { in: stored.map(({ id }) => id) } };
    await ObjectRow.updateMany(filter, { awaited_until: null }).then(sweepSoon).catch(leaveToTask);
    throw error;
  }
}

/** Removes some of the objects that belong to no file, and says whether there may be more. */
export async function sweepObjects(): Promise<boolean> {
  const rows = await ObjectRow.getObjects({
    filter: { file_id: null, or: [{ awaited_until: null }, { awaited_until: { lt: new Date() } }] },
    limit: BATCH,
  });
  const ids = rows.map(({ id }) => id);
  for (let at = 0; at < ids.length; at += AT_ONCE)
    await Promise.all(ids.slice(at, at + AT_ONCE).map((id) => inject(StorageService).delete(objectKey(id))));
  if (ids.length > 0) await ObjectRow.deleteMany({ id: { in: ids } });
  return ids.length === BATCH;
}

function leaveToTask(error: unknown): void {
  inject(Logger).warning(`Unused objects are left to the task keelson.sweepFiles. ${messageOf(error)}`);
}

/** Sweeps once the current transaction has committed. A request waits for one batch, and the task does the rest. */
export async function sweepSoon(): Promise<void> {
  await inject(Database).afterCommit(() => sweepObjects().catch(leaveToTask));
}
