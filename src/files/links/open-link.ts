import { digestOf, isToken, refusal } from '../../accounts/index.ts';
import { missing } from '../missing.ts';
import { type FileRow, type LinkKind, LinkRow, OwnerRow } from '../rows.ts';
import { ownRow, trailTo } from '../tree/lookup.ts';
import { unexpired } from './own-links.ts';

/** The link of a token, while it works. Its holder does not learn why it has stopped. */
export async function openLink(token: unknown, kind?: LinkKind): Promise<LinkRow> {
  const link = isToken(token) ? await LinkRow.getObject({ token_hash: digestOf(token), ...unexpired() }) : null;
  const owner = link && (await OwnerRow.getObjectById(link.user_id));
  if (link && owner && !owner.disabled && (kind ?? link.kind) === link.kind) return link;
  throw refusal('share_missing', 'keelson.files.linkGone');
}

/** The trail from what a download link shares down to this entry. Anything outside of that is not there. */
export async function sharedTrail(link: LinkRow, id: number): Promise<[...FileRow[], FileRow]> {
  const row = await ownRow(link.user_id, id);
  const trail = await trailTo(row);
  const start = trail.findIndex((step) => link.file_ids.includes(step.id));
  if (start < 0) throw missing();
  return [...trail.slice(start, -1), row];
}
