import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { openInvitations, sendInvitation, withdrawInvitation } from '../administration/invitations.ts';
import { ADMINISTRATION } from './administration.ts';
import { ADMINISTRATORS_OR_KEYS, cursor, cursorPage, email, id, names, perPage, profile } from './schemas.ts';

const invitation = z.object({ id, email: z.string(), groups: z.array(z.string()), expiresAt: z.date() });

/** Mails an invitation. */
export const invite = endpoint({
  ...ADMINISTRATION,
  description: 'keelson.userApi.invite',
  input: z.object({ email, groups: names.default([]), language: profile.language }),
  output: invitation,
  handle: ({ input, user }) => sendInvitation(user, input),
});

/** Lists the open invitations. */
export const listInvitations = endpoint({
  methods: ['GET'],
  description: 'keelson.userApi.listInvitations',
  access: ADMINISTRATORS_OR_KEYS,
  input: z.object({ cursor, perPage }),
  output: cursorPage(invitation),
  handle: ({ input }) => openInvitations(input),
});

/** Revokes an invitation. */
export const revokeInvitation = endpoint({
  ...ADMINISTRATION,
  description: 'keelson.userApi.revokeInvitation',
  input: z.object({ id }),
  handle: ({ input, user }) => withdrawInvitation(user, input.id),
});
