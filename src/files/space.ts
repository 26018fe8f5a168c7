import { refusal } from '../accounts/index.ts';
import { ConfigService } from '../config/index.ts';
import { Database } from '../database/index.ts';
import { inject } from '../kernel/index.ts';
import { missing } from './missing.ts';
import { OwnerRow, SpaceRow } from './rows.ts';

/** What a user has stored, and may store. Sizes are in bytes. */
export interface FileUsage {
  readonly used: number;
  readonly quota: number;
  /** Whether the quota is theirs alone, rather than `files.quota`. */
  readonly hasOwnQuota: boolean;
  readonly files: number;
  readonly folders: number;
}

export function usageIn(row: SpaceRow | null | undefined): FileUsage {
  const { used = 0, quota = null, files = 0, folders = 0 } = row ?? {};
  return {
    ...{ files, folders, used: Number(used) },
    quota: Number(quota ?? inject(ConfigService).get('files.quota')),
    hasOwnQuota: quota !== null,
  };
}

export const usageOf = async (userId: number): Promise<FileUsage> => usageIn(await SpaceRow.getObjectById(userId));

export const freeIn = ({ used, quota }: FileUsage): number => Math.max(0, quota - used);

/** Empty files and folders take no bytes, so their number has a limit too. */
export function requireRoomFor(count: number, { files, folders }: FileUsage): void {
  const limit = inject(ConfigService).get('files.count_limit');
  if (files + folders + count > limit) throw refusal('quota_exceeded', 'keelson.files.tooMany', { limit });
}

/** Every change of one user's files and links goes through here, so that they take turns, in any number of processes. */
export function changingSpace<T>(userId: number, change: (space: SpaceRow) => Promise<T>): Promise<T> {
  return inject(Database).transaction(async () => {
    // The user's own row is always there, and their deletion waits for it too.
    if (!(await OwnerRow.getObjectById(userId, { lock: 'update' }))) throw missing();
    return change((await SpaceRow.getObjectById(userId)) ?? (await SpaceRow.create({ id: userId })));
  });
}
