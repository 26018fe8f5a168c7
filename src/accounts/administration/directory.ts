import { Database } from '../../database/index.ts';
import type { CursorPage } from '../../entities/index.ts';
import { inject, type RequestInfo } from '../../kernel/index.ts';
import { ApiKeyRow, SessionRow, UserRow, unpack } from '../rows.ts';
import { type ApiKey, keyFrom } from '../sessions/api-keys.ts';
import { type Session, sessionFrom } from '../sessions/sessions.ts';

// Lists across all users, for the dashboard.

type Owned<Pass> = Pass & { readonly userId: number };

interface Selection {
  readonly userId?: number | undefined;
  readonly cursor?: string | undefined;
  readonly perPage: number;
}

const ofUser = (userId: number | undefined) => (userId === undefined ? {} : { user_id: userId });

/** The newest first. */
export async function allSessions(
  { userId, ...paging }: Selection,
  request: RequestInfo,
): Promise<CursorPage<Owned<Session>>> {
  const filter = { ...ofUser(userId), expires_at: { gt: new Date() } };
  const page = await SessionRow.paginateByCursor({ ...paging, filter, order: { id: 'desc' } });
  return { ...page, items: page.items.map((row) => ({ ...sessionFrom(row, request), userId: row.user_id })) };
}

/** The newest first, with those that have expired and can still be renewed. */
export async function allKeys({ userId, ...paging }: Selection): Promise<CursorPage<Owned<ApiKey>>> {
  const page = await ApiKeyRow.paginateByCursor({ ...paging, filter: ofUser(userId), order: { id: 'desc' } });
  return { ...page, items: page.items.map((row) => ({ ...keyFrom(row), userId: row.user_id })) };
}

/** The addresses of those of these users that still exist. */
export async function addressesOf(ids: readonly (number | null)[]): Promise<Map<number, string>> {
  const rows = await UserRow.getObjects({ filter: { id: { in: [...new Set(ids)].filter((id) => id !== null) } } });
  return new Map(rows.map(({ id, email }) => [id, email]));
}

/** By the group's name. A group without members is left out. */
export async function memberCounts(): Promise<Map<string, number>> {
  const sql =
    'select g.name, count(*) as members from sys_group_members m join sys_groups g on g.id = m.group_id group by g.name';
  const rows = await inject(Database).query<{ name: string; members: unknown }>(sql);
  return new Map(rows.map(({ name, members }) => [name, Number(members)]));
}

/** How many users have each right as their own. */
export async function ownRightCounts(): Promise<Map<string, number>> {
  const sql = "select rights, count(*) as users from sys_users where rights <> '' group by rights";
  const counts = new Map<string, number>();
  for (const { rights, users } of await inject(Database).query<{ rights: string; users: unknown }>(sql))
    for (const right of unpack(rights)) counts.set(right, (counts.get(right) ?? 0) + Number(users));
  return counts;
}

/** By address. */
export function membersOf(group: string, page: number, perPage: number): Promise<{ id: number; email: string }[]> {
  const sql = `select u.id, u.email from sys_users u join sys_group_members m on m.user_id = u.id
    join sys_groups g on g.id = m.group_id where g.name = ? order by u.email limit ${perPage} offset ${(page - 1) * perPage}`;
  return inject(Database).query(sql, [group]);
}
