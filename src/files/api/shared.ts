import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { fileOf, keepPrivate } from '../downloads/single-file.ts';
import { sendZip } from '../downloads/zip.ts';
import { openLink, sharedTrail } from '../links/open-link.ts';
import { limitsOf } from '../links/own-links.ts';
import { missing } from '../missing.ts';
import { STORING_TIME } from '../objects.ts';
import { sharedUrl } from '../paths.ts';
import type { FileRow, LinkRow } from '../rows.ts';
import { usageOf } from '../space.ts';
import { entryOf } from '../tree/entry.ts';
import { pageOf, rowsAmong } from '../tree/lookup.ts';
import { admit } from '../uploads/admission.ts';
import { Allowance } from '../uploads/allowance.ts';
import { leadingBack } from '../uploads/plain-form.ts';
import { storeUploads } from '../uploads/store-uploads.ts';
import { entry, files, folderId, HOLDERS, id, inline, listing, paging, token, ZIP_RATE } from './schemas.ts';

const expiresAt = z.date().nullable();

const sharedRow = async (link: LinkRow, id: number): Promise<FileRow> =>
  (await sharedTrail(link, id)).at(-1) as FileRow;

/** Tells what a link offers or takes. */
export const getShared = endpoint({
  methods: ['GET'],
  path: '/api/file/shared/:token',
  description: 'keelson.fileApi.getShared',
  input: z.object({ token, folderId, ...paging }),
  output: z.discriminatedUnion('kind', [
    listing(entry.omit({ folderId: true })).extend({ kind: z.literal('download'), expiresAt }),
    z.object({
      kind: z.literal('upload'),
      expiresAt,
      filesLeft: z.int().nullable(),
      maxSize: z.number().nullable(),
      extensions: z.array(z.string()),
    }),
  ]),
  async handle({ input }) {
    const link = await openLink(input.token);
    const { kind, user_id, expires_at: expiresAt } = link;
    if (kind === 'upload') {
      const { maxFiles, ...limits } = limitsOf(link);
      return { kind, expiresAt, filesLeft: maxFiles && maxFiles - link.received, ...limits };
    }
    const trail = input.folderId ? await sharedTrail(link, input.folderId) : [];
    if (trail.some(({ is_folder }) => !is_folder)) throw missing();
    const where = input.folderId ? { parent_id: input.folderId } : { id: { in: link.file_ids } };
    const page = await pageOf({ user_id, ...where }, input);
    return { kind, expiresAt, ...page, trail, items: page.items.map(entryOf) };
  },
});

/** Sends a file that a link offers. */
export const downloadShared = endpoint({
  methods: ['GET'],
  path: '/api/file/shared/:token/download',
  description: 'keelson.fileApi.downloadShared',
  input: z.object({ token, id, inline }),
  output: z.file(),
  before: ({ response }) => keepPrivate(response),
  handle: async ({ input }) => fileOf(await sharedRow(await openLink(input.token, 'download'), input.id), input.inline),
});

/** Sends all that a link offers, or one folder of it, as a ZIP file. */
export const zipShared = endpoint({
  methods: ['GET'],
  path: '/api/file/shared/:token/zip',
  description: 'keelson.fileApi.zipShared',
  rateLimit: ZIP_RATE,
  input: z.object({ token, folderId }),
  output: z.file(),
  async handle({ input: { token, folderId }, response }) {
    const link = await openLink(token, 'download');
    return sendZip(
      response,
      folderId ? [await sharedRow(link, folderId)] : await rowsAmong(link.user_id, link.file_ids),
    );
  },
});

/** Stores files through an upload link, all or none. */
export const uploadShared = endpoint({
  methods: ['POST'],
  path: '/api/file/shared/:token/upload',
  description: 'keelson.fileApi.uploadShared',
  access: HOLDERS,
  input: z.object({ token, files }),
  // Not the names that the files were given, which would tell what else is in the folder.
  output: z.object({ received: z.int() }),
  timeout: STORING_TIME,
  receive(exchange, _user, enter) {
    const { token = '' } = exchange.request.params;
    return leadingBack(exchange, sharedUrl(token), async () => {
      const link = await openLink(token, 'upload');
      return admit(exchange, link.user_id, new Allowance(await usageOf(link.user_id), link), enter);
    });
  },
  async handle({ input: { token, files }, signal }) {
    const { user_id: userId, file_ids } = await openLink(token, 'upload');
    return { received: (await storeUploads({ userId, folderId: file_ids[0] ?? null, token }, files, signal)).length };
  },
});
