import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { inject } from '../../kernel/index.ts';
import { AuditTrail } from '../security/audit-trail.ts';
import { Blacklist } from '../security/blacklist.ts';
import { ADMINISTRATION } from './administration.ts';
import { ADMINISTRATORS_OR_KEYS, cursor, cursorPage, id, name, perPage } from './schemas.ts';

const entry = z.object({ id, userId: id.nullable(), ip: z.string().nullable(), createdAt: z.date() });

/** Lists security events, the newest first. */
export const listAudit = endpoint({
  methods: ['GET'],
  description: 'keelson.userApi.listAudit',
  access: ADMINISTRATORS_OR_KEYS,
  input: z.object({ userId: id.optional(), actorId: id.optional(), type: name.optional(), cursor, perPage }),
  output: cursorPage(
    entry.extend({
      type: z.string(),
      actorId: id.nullable(),
      requestId: z.string().nullable(),
      details: z.record(z.string(), z.unknown()),
    }),
  ),
  handle: ({ input }) => inject(AuditTrail).list(input),
});

/** Lists the entries of the blacklist. */
export const listBlacklist = endpoint({
  methods: ['GET'],
  description: 'keelson.userApi.listBlacklist',
  access: ADMINISTRATORS_OR_KEYS,
  input: z.object({ cursor, perPage }),
  output: cursorPage(entry.extend({ reason: z.string(), severity: z.int() })),
  handle: ({ input }) => inject(Blacklist).list(input),
});

/** Removes the entries of an address or a user. */
export const clearBlacklist = endpoint({
  ...ADMINISTRATION,
  description: 'keelson.userApi.clearBlacklist',
  input: z.object({ ip: name.optional(), userId: id.optional() }),
  output: z.object({ removed: z.int() }),
  handle: async ({ input }) => ({ removed: await inject(Blacklist).clear(input.ip ?? null, input.userId) }),
});
