import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { inject } from '../../kernel/index.ts';
import { Administration } from '../administration/administration.ts';
import { found } from '../refusals.ts';
import { Users } from '../users/users.ts';
import { ADMINISTRATION } from './administration.ts';
import { ADMINISTRATORS_OR_KEYS, email, id, names, ownUser, password, perPage, profile } from './schemas.ts';

const details = ownUser.extend({ ownRights: z.array(z.string()), disabled: z.boolean() });
const changes = { ...profile, groups: names.optional(), ownRights: names.optional(), disabled: z.boolean().optional() };

/** Lists the users. */
export const listUsers = endpoint({
  methods: ['GET'],
  description: 'keelson.userApi.listUsers',
  access: ADMINISTRATORS_OR_KEYS,
  input: z.object({ search: z.string().max(320).optional(), page: z.int32().min(1).default(1), perPage }),
  output: z.object({ items: z.array(details), total: z.int(), page: z.int(), pages: z.int() }),
  handle: ({ input }) => inject(Users).list(input),
});

/** Gives a user. */
export const getUser = endpoint({
  methods: ['GET'],
  description: 'keelson.userApi.getUser',
  access: ADMINISTRATORS_OR_KEYS,
  input: z.object({ id }),
  output: details,
  handle: async ({ input }) => found(await inject(Users).get(input.id)),
});

/** Adds a user, and sends no mail. */
export const createUser = endpoint({
  ...ADMINISTRATION,
  description: 'keelson.userApi.createUser',
  input: z.object({ email, password: password.optional(), ...changes }),
  output: details,
  handle: ({ input, user }) => new Administration(user).createUser(input),
});

/** Changes the given fields of a user. */
export const updateUser = endpoint({
  ...ADMINISTRATION,
  description: 'keelson.userApi.updateUser',
  input: z.object({ id, email: email.optional(), ...changes }),
  output: details,
  handle: ({ input: { id, ...wanted }, user }) => new Administration(user).updateUser(id, wanted),
});

/** An endpoint that does one thing to a user. */
const actingOn = (description: string, act: 'deleteUser' | 'signOut' | 'removeTwoFactor') =>
  endpoint({
    ...ADMINISTRATION,
    description,
    input: z.object({ id }),
    handle: ({ input, user }) => new Administration(user)[act](input.id),
  });

/** Deletes a user. */
export const deleteUser = actingOn('keelson.userApi.deleteUser', 'deleteUser');
/** Ends a user's sessions. */
export const signOutUser = actingOn('keelson.userApi.signOutUser', 'signOut');
/** Takes a user's second factor away. */
export const removeTwoFactor = actingOn('keelson.userApi.removeTwoFactor', 'removeTwoFactor');
