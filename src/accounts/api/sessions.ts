import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { inject } from '../../kernel/index.ts';
import { Sessions } from '../sessions/sessions.ts';
import { id, OWNER } from './schemas.ts';

/** Lists the caller's sessions. */
export const listSessions = endpoint({
  methods: ['GET'],
  description: 'keelson.userApi.listSessions',
  access: OWNER,
  output: z.array(
    z.object({
      id,
      ip: z.string(),
      userAgent: z.string(),
      createdAt: z.date(),
      usedAt: z.date(),
      current: z.boolean(),
    }),
  ),
  handle: ({ user, request }) => inject(Sessions).list(user.id, request),
});

/** Ends one of the caller's sessions. */
export const endSession = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.endSession',
  access: OWNER,
  input: z.object({ id }),
  handle: ({ input, user }) => inject(Sessions).end(user.id, input.id),
});

/** Ends the caller's other sessions. */
export const endOtherSessions = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.endOtherSessions',
  access: OWNER,
  output: z.object({ ended: z.int() }),
  handle: async ({ user, request }) => ({ ended: await inject(Sessions).endAll(user.id, request) }),
});
