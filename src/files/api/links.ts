import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { addLink, linksOf, removeLink } from '../links/own-links.ts';
import { entry, extensions, folderId, hours, id, ids, maxFiles, SIGNED_IN } from './schemas.ts';

const link = z.object({
  id,
  kind: z.enum(['download', 'upload']),
  url: z.string().nullable(),
  entries: z.array(entry),
  maxFiles: z.int().nullable(),
  maxSize: z.number().nullable(),
  extensions: z.array(z.string()),
  received: z.int(),
  createdAt: z.date(),
  expiresAt: z.date().nullable(),
});

/** Makes a link with which anyone can download these files and folders. */
export const createDownloadLink = endpoint({
  methods: ['POST'],
  description: 'keelson.fileApi.createDownloadLink',
  access: SIGNED_IN,
  input: z.object({ ids, hours }),
  output: link,
  handle: ({ input, user }) => addLink(user.id, input.ids, input.hours),
});

/** Makes a link with which anyone can upload into a folder. */
export const createUploadLink = endpoint({
  methods: ['POST'],
  description: 'keelson.fileApi.createUploadLink',
  access: SIGNED_IN,
  input: z.object({
    folderId,
    hours,
    maxFiles: maxFiles.default(1),
    maxSize: z.int().min(1).nullable().default(null),
    extensions: extensions.default([]),
  }),
  output: link,
  handle: ({ input: { folderId, hours, ...limits }, user }) =>
    addLink(user.id, folderId ? [folderId] : [], hours, limits),
});

/** Lists the caller's links that have not expired. */
export const listLinks = endpoint({
  methods: ['GET'],
  description: 'keelson.fileApi.listLinks',
  access: SIGNED_IN,
  output: z.array(link),
  handle: ({ user }) => linksOf(user.id),
});

/** Ends a link at once. */
export const revokeLink = endpoint({
  methods: ['POST'],
  description: 'keelson.fileApi.revokeLink',
  access: SIGNED_IN,
  input: z.object({ id }),
  handle: ({ input, user }) => removeLink(user.id, input.id),
});
