import { AuditTrail, fieldFault, type UserDetails, Users } from '../accounts/index.ts';
import { Database } from '../database/index.ts';
import type { NumberedPage } from '../entities/index.ts';
import { checkOptions, inject } from '../kernel/index.ts';
import { SpaceRow } from './rows.ts';
import { changingSpace, type FileUsage, usageIn, usageOf } from './space.ts';

type Totals = Pick<FileUsage, 'used' | 'files' | 'folders'>;

/** How much each user stores, and may store. It does not check who is asking, and gives no file away. */
export class FileQuotas {
  /** Of one user. */
  get(userId: number): Promise<FileUsage> {
    return usageOf(userId);
  }

  /** All users, as `Users.list()` finds them. */
  async list(
    options: { search?: string | undefined; page?: number; perPage?: number } = {},
  ): Promise<NumberedPage<FileUsage & { readonly user: UserDetails }>> {
    checkOptions('list()', options, ['search', 'page', 'perPage']);
    const page = await inject(Users).list(options);
    const rows = await SpaceRow.getObjects({ filter: { id: { in: page.items.map(({ id }) => id) } } });
    const spaces = new Map(rows.map((row) => [row.id, row]));
    return { ...page, items: page.items.map((user) => ({ user, ...usageIn(spaces.get(user.id)) })) };
  }

  /** Of all users together. */
  async totals(): Promise<Totals> {
    const [sums] = await inject(Database).query<Record<keyof Totals, unknown>>(
      'select sum(used) as used, sum(files) as files, sum(folders) as folders from sys_file_spaces',
    );
    return { used: Number(sums?.used), files: Number(sums?.files), folders: Number(sums?.folders) };
  }

  /** In bytes, or null for `files.quota`. Below what is used, it deletes nothing and stops uploads. */
  async set(userId: number, quota: number | null): Promise<FileUsage> {
    if (quota !== null && !(Number.isSafeInteger(quota) && quota >= 0))
      throw fieldFault('quota', 'keelson.files.quotaRule');
    return changingSpace(userId, async (space) => {
      const from = space.quota === null ? null : Number(space.quota);
      await space.update({ quota: quota === null ? null : BigInt(quota) });
      if (from !== quota) await inject(AuditTrail).record('file.quota_changed', userId, { from, to: quota });
      return usageIn(space);
    });
  }
}
