import { AuditTrail, digestOf, fieldFault, newToken } from '../../accounts/index.ts';
import { ConfigService } from '../../config/index.ts';
import type { Filter } from '../../entities/index.ts';
import { findContext, inject } from '../../kernel/index.ts';
import { missing } from '../missing.ts';
import { sharedUrl } from '../paths.ts';
import { type LinkKind, LinkRow } from '../rows.ts';
import { changingSpace } from '../space.ts';
import { type Entry, entryOf } from '../tree/entry.ts';
import { folderTrail, ownRows, rowsAmong } from '../tree/lookup.ts';
import { seal, tokenOf } from './tokens.ts';

const MOST_LINKS = 200;

/** What an upload link takes. Null and an empty list set no limit. */
interface UploadLimits {
  readonly maxFiles: number | null;
  readonly maxSize: number | null;
  readonly extensions: string[];
}

/** A link, as its owner sees it. */
export interface Link extends UploadLimits {
  readonly id: number;
  readonly kind: LinkKind;
  readonly url: string | null;
  readonly entries: Entry[];
  readonly received: number;
  readonly createdAt: Date;
  readonly expiresAt: Date | null;
}

export const unexpired = (): Filter<'sys_file_links'> => ({
  or: [{ expires_at: null }, { expires_at: { gt: new Date() } }],
});

export const limitsOf = ({ max_files, max_size, extensions }: LinkRow): UploadLimits => ({
  maxFiles: max_files,
  maxSize: max_size === null ? null : Number(max_size),
  extensions,
});

/** The request's `Host` will do here, since only its sender gets to see the result. */
function origin(): string {
  const request = findContext()?.request;
  return inject(ConfigService).get('app.url') ?? (request ? `${request.protocol}://${request.host}` : '');
}

async function shown(userId: number, rows: readonly LinkRow[]): Promise<Link[]> {
  const targets = await rowsAmong(userId, [...new Set(rows.flatMap(({ file_ids }) => file_ids))]);
  const entries = new Map(targets.map((row) => [row.id, entryOf(row)]));
  return rows.map((row) => {
    const { id, kind, received, file_ids, created_at: createdAt, expires_at: expiresAt } = row;
    const token = tokenOf(row);
    return {
      ...{ id, kind, received, createdAt, expiresAt, ...limitsOf(row) },
      url: token && origin() + sharedUrl(token),
      entries: file_ids.flatMap((target) => entries.get(target) ?? []),
    };
  });
}

/** The newest first. */
export async function linksOf(userId: number): Promise<Link[]> {
  return shown(
    userId,
    await LinkRow.getObjects({ filter: { user_id: userId, ...unexpired() }, order: { id: 'desc' } }),
  );
}

/** With limits it is an upload link, and `ids` has its folder, if any. */
export function addLink(userId: number, ids: number[], hours: number | null, limits?: UploadLimits): Promise<Link> {
  const { maxFiles = null, maxSize = null, extensions = [] } = limits ?? {};
  return changingSpace(userId, async () => {
    const targets = limits ? (await folderTrail(userId, ids[0])).slice(-1) : await ownRows(userId, ids);
    if ((await LinkRow.countObjects({ user_id: userId, ...unexpired() })) >= MOST_LINKS)
      throw fieldFault('', 'keelson.files.tooManyLinks', { limit: MOST_LINKS });
    const token = newToken();
    const row = await LinkRow.create({
      user_id: userId,
      kind: limits ? 'upload' : 'download',
      token_hash: digestOf(token),
      token_sealed: seal(token),
      file_ids: targets.map(({ id }) => id),
      max_files: maxFiles,
      max_size: maxSize === null ? null : BigInt(maxSize),
      extensions: [...new Set(extensions)],
      created_at: new Date(),
      expires_at: hours === null ? null : new Date(Date.now() + hours * 3_600_000),
    });
    const details = { link: row.id, kind: row.kind, files: row.file_ids, hours };
    await inject(AuditTrail).record('file.link_created', userId, details);
    return (await shown(userId, [row]))[0] as Link;
  });
}

async function revoke(row: LinkRow): Promise<void> {
  await LinkRow.deleteMany({ id: row.id });
  await inject(AuditTrail).record('file.link_revoked', row.user_id, { link: row.id, kind: row.kind });
}

export function removeLink(userId: number, id: number): Promise<void> {
  return changingSpace(userId, async () => {
    const row = await LinkRow.getObjectById(id);
    if (row?.user_id !== userId) throw missing();
    await revoke(row);
  });
}

/** Takes deleted entries out of the user's links, so that none can ever lead to a later entry with the same id. */
export async function dropEmptyLinks(userId: number, deleted: ReadonlySet<number>): Promise<void> {
  for (const row of await LinkRow.getObjects({ filter: { user_id: userId, ...unexpired() } })) {
    const file_ids = row.file_ids.filter((id) => !deleted.has(id));
    if (file_ids.length === row.file_ids.length) continue;
    await (file_ids.length > 0 ? LinkRow.updateMany({ id: row.id }, { file_ids }) : revoke(row));
  }
}
