import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { TOP } from '../rows.ts';
import { usageOf } from '../space.ts';
import { addFolder, deleteEntries, moveEntries, renameEntry } from '../tree/changes.ts';
import { entryOf } from '../tree/entry.ts';
import { folderTrail, ownRow, pageOf, trailTo } from '../tree/lookup.ts';
import { keyOf } from '../tree/names.ts';
import { entry, folderId, id, ids, listing, name, paging, SIGNED_IN, search, trail } from './schemas.ts';

/** Lists what is in a folder, or searches all the caller's files by name. */
export const list = endpoint({
  methods: ['GET'],
  description: 'keelson.fileApi.list',
  access: SIGNED_IN,
  input: z.object({ folderId, search, foldersOnly: z.boolean().default(false), ...paging }),
  output: listing(entry),
  async handle({ input, user }) {
    const trail = await folderTrail(user.id, input.folderId);
    const where = input.search
      ? { name_key: { contains: keyOf(input.search.normalize()) } }
      : { parent_id: input.folderId ?? TOP };
    const page = await pageOf({ user_id: user.id, ...where, ...(input.foldersOnly && { is_folder: true }) }, input);
    return { ...page, trail, items: page.items.map(entryOf) };
  },
});

/** Describes a file or folder, with the folders that it is in. */
export const get = endpoint({
  methods: ['GET'],
  description: 'keelson.fileApi.get',
  access: SIGNED_IN,
  input: z.object({ id }),
  output: entry.extend({ trail }),
  async handle({ input, user }) {
    const row = await ownRow(user.id, input.id);
    return { ...entryOf(row), trail: (await trailTo(row)).slice(0, -1) };
  },
});

/** Tells how many bytes the caller stores, and may store. */
export const usage = endpoint({
  methods: ['GET'],
  description: 'keelson.fileApi.usage',
  access: SIGNED_IN,
  output: z.object({ used: z.number(), quota: z.number(), files: z.int(), folders: z.int() }),
  handle: ({ user }) => usageOf(user.id),
});

/** Makes a folder. */
export const createFolder = endpoint({
  methods: ['POST'],
  description: 'keelson.fileApi.createFolder',
  access: SIGNED_IN,
  input: z.object({ name, folderId, numberIfTaken: z.boolean().default(false) }),
  output: entry,
  handle: async ({ input, user }) => entryOf(await addFolder(user.id, input.folderId, input.name, input.numberIfTaken)),
});

/** Renames a file or folder. */
export const rename = endpoint({
  methods: ['POST'],
  description: 'keelson.fileApi.rename',
  access: SIGNED_IN,
  input: z.object({ id, name }),
  output: entry,
  handle: async ({ input, user }) => entryOf(await renameEntry(user.id, input.id, input.name)),
});

/** Moves files and folders, all or none. */
export const move = endpoint({
  methods: ['POST'],
  description: 'keelson.fileApi.move',
  access: SIGNED_IN,
  input: z.object({ ids, folderId }),
  handle: ({ input, user }) => moveEntries(user.id, input.ids, input.folderId),
});

/** Deletes files, and folders with all that is in them. */
export const remove = endpoint({
  methods: ['POST'],
  description: 'keelson.fileApi.delete',
  access: SIGNED_IN,
  input: z.object({ ids }),
  handle: ({ input, user }) => deleteEntries(user.id, input.ids),
});
