import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { inject } from '../../kernel/index.ts';
import { Groups } from '../access/groups.ts';
import { Permissions } from '../access/permissions.ts';
import { Administration } from '../administration/administration.ts';
import { ADMINISTRATION } from './administration.ts';
import { ADMINISTRATORS_OR_KEYS, name, names } from './schemas.ts';

const texts = z.array(z.string());
const group = z.object({ name: z.string(), description: z.string(), rights: texts });

/** Lists the groups. */
export const listGroups = endpoint({
  methods: ['GET'],
  description: 'keelson.userApi.listGroups',
  access: ADMINISTRATORS_OR_KEYS,
  output: z.array(group),
  handle: () => inject(Groups).list(),
});

/** Adds or changes a group. */
export const saveGroup = endpoint({
  ...ADMINISTRATION,
  description: 'keelson.userApi.saveGroup',
  input: z.object({ name, description: z.string().max(255).optional(), rights: names.optional() }),
  output: group,
  handle: ({ input: { name, ...values }, user }) => new Administration(user).saveGroup(name, values),
});

/** Deletes a group. */
export const deleteGroup = endpoint({
  ...ADMINISTRATION,
  description: 'keelson.userApi.deleteGroup',
  input: z.object({ name }),
  handle: ({ input, user }) => new Administration(user).deleteGroup(input.name),
});

/** Lists the groups that may call each endpoint. */
export const listPermissions = endpoint({
  methods: ['GET'],
  description: 'keelson.userApi.listPermissions',
  access: ADMINISTRATORS_OR_KEYS,
  output: z.array(
    z.object({
      endpoint: z.string(),
      path: z.string(),
      methods: texts,
      groups: texts,
      declared: texts,
      state: z.enum(['declared', 'stored', 'outdated', 'fixed']),
    }),
  ),
  handle: () => inject(Permissions).list(),
});

/** Sets the groups of an endpoint. With null, the declared ones count again. */
export const setPermission = endpoint({
  ...ADMINISTRATION,
  description: 'keelson.userApi.setPermission',
  input: z.object({ endpoint: z.string().max(255), groups: names.nullable() }),
  handle: ({ input }) => inject(Permissions).set(input.endpoint, input.groups),
});
