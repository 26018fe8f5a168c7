import type { CursorPage } from '../../entities/index.ts';
import type { User } from '../../http/index.ts';
import { inject } from '../../kernel/index.ts';
import { requireAuthority } from '../access/administrators.ts';
import { groupsNamed } from '../access/groups.ts';
import { Links } from '../mail/links.ts';
import { fieldFault, found } from '../refusals.ts';
import { LinkRow, pack, UserRow, unpack } from '../rows.ts';
import { AuditTrail } from '../security/audit-trail.ts';
import { type Profile, profileColumns, requireEmail } from '../users/profile.ts';
import { requireAdmission } from '../users/registration.ts';

interface Invitation {
  readonly id: number;
  readonly email: string;
  readonly groups: string[];
  readonly expiresAt: Date;
}

const invitationFrom = ({ id, email, group_names, expires_at }: LinkRow): Invitation => ({
  id,
  email,
  groups: unpack(group_names),
  expiresAt: expires_at,
});

async function withdraw(link: LinkRow, actor: User): Promise<void> {
  requireAuthority(actor, { groups: unpack(link.group_names) });
  await LinkRow.deleteMany({ id: link.id });
}

/** Replaces any earlier invitation of that address. */
export async function sendInvitation(
  actor: User,
  { groups, ...input }: Pick<Invitation, 'email' | 'groups'> & Pick<Profile, 'language'>,
): Promise<Invitation> {
  requireAdmission('invitation');
  requireAuthority(actor, { groups });
  const [email, { language }] = [requireEmail(input.email), profileColumns(input)];
  await groupsNamed(groups);
  if (await UserRow.countObjects({ email })) throw fieldFault('email', 'keelson.accounts.emailTaken');
  for (const earlier of await LinkRow.getObjects({ filter: { kind: 'invitation', email } }))
    await withdraw(earlier, actor);
  const more = { user_id: actor.isSystem ? null : actor.id, group_names: pack(groups), ...(language && { language }) };
  const link = await inject(Links).request('invitation', email, more);
  await inject(AuditTrail).record('invitation.sent', null, { email, groups });
  return invitationFrom(link);
}

/** Those that can still be used, the newest first. */
export async function openInvitations(paging: {
  cursor?: string | undefined;
  perPage: number;
}): Promise<CursorPage<Invitation>> {
  const filter = { kind: 'invitation', expires_at: { gt: new Date() } } as const;
  const page = await LinkRow.paginateByCursor({ ...paging, filter, order: { id: 'desc' } });
  return { ...page, items: page.items.map(invitationFrom) };
}

export async function withdrawInvitation(actor: User, id: number): Promise<void> {
  const link = found(await LinkRow.getObject({ id, kind: 'invitation' }));
  await withdraw(link, actor);
  await inject(AuditTrail).record('invitation.revoked', null, { email: link.email });
}
