import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { Database } from '../../database/index.ts';
import { inject } from '../../kernel/index.ts';
import { lockProven } from '../credentials.ts';
import { Passwords } from '../passwords/passwords.ts';
import { ApiKeys } from '../sessions/api-keys.ts';
import { days, id, names, OWNER, password } from './schemas.ts';

const apiKey = z.object({
  id,
  name: z.string(),
  hint: z.string(),
  rights: z.array(z.string()).nullable(),
  createdAt: z.date(),
  usedAt: z.date().nullable(),
  expiresAt: z.date(),
});

/** Lists the caller's API keys. */
export const listApiKeys = endpoint({
  methods: ['GET'],
  description: 'keelson.userApi.listApiKeys',
  access: OWNER,
  output: z.array(apiKey),
  handle: ({ user }) => inject(ApiKeys).list(user.id),
});

/** Makes an API key. Only this answer has its secret. */
export const createApiKey = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.createApiKey',
  access: OWNER,
  input: z.object({ password, name: z.string().trim().min(1).max(100), rights: names.nullable().optional(), days }),
  output: apiKey.extend({ secret: z.string() }),
  async handle({ input: { password, ...key }, user }) {
    const proof = await inject(Passwords).confirm(user.id, password);
    return inject(Database).transaction(() => lockProven(proof).then(() => inject(ApiKeys).create(user.id, key)));
  },
});

/** Lets a key last so many days from now. */
export const renewApiKey = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.renewApiKey',
  access: OWNER,
  input: z.object({ id, days }),
  output: apiKey,
  handle: ({ input, user }) => inject(ApiKeys).renew(user.id, input.id, input.days),
});

/** Leaves a key only these of its rights. */
export const narrowApiKey = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.narrowApiKey',
  access: OWNER,
  input: z.object({ id, rights: names }),
  output: apiKey,
  handle: ({ input, user }) => inject(ApiKeys).narrow(user.id, input.id, input.rights),
});

/** Revokes a key. */
export const revokeApiKey = endpoint({
  methods: ['POST'],
  description: 'keelson.userApi.revokeApiKey',
  access: OWNER,
  input: z.object({ id }),
  handle: ({ input, user }) => inject(ApiKeys).revoke(user.id, input.id),
});
