import { z } from 'zod';
import { endpoint } from '../../api/index.ts';
import { fileOf, keepPrivate } from '../downloads/single-file.ts';
import { sendZip } from '../downloads/zip.ts';
import { STORING_TIME } from '../objects.ts';
import { folderUrl } from '../paths.ts';
import { usageOf } from '../space.ts';
import { entryOf } from '../tree/entry.ts';
import { ownRow, ownRows } from '../tree/lookup.ts';
import { admit } from '../uploads/admission.ts';
import { Allowance } from '../uploads/allowance.ts';
import { leadingBack } from '../uploads/plain-form.ts';
import { storeUploads } from '../uploads/store-uploads.ts';
import { entry, files, folderId, id, ids, inline, SIGNED_IN, ZIP_RATE } from './schemas.ts';

/** Stores files, all or none. One whose name is taken gets a number. */
export const upload = endpoint({
  methods: ['POST'],
  description: 'keelson.fileApi.upload',
  access: SIGNED_IN,
  input: z.object({ files, folderId }),
  output: z.array(entry),
  timeout: STORING_TIME,
  receive: (exchange, user, enter) =>
    leadingBack(exchange, folderUrl(Number(exchange.query.folderId)), async () =>
      user ? admit(exchange, user.id, new Allowance(await usageOf(user.id)), enter) : enter(),
    ),
  handle: async ({ input, user, signal }) =>
    (await storeUploads({ userId: user.id, folderId: input.folderId }, input.files, signal)).map(entryOf),
});

/** Sends a file, or a range of it. */
export const download = endpoint({
  methods: ['GET'],
  description: 'keelson.fileApi.download',
  access: SIGNED_IN,
  input: z.object({ id, inline }),
  output: z.file(),
  before: ({ response }) => keepPrivate(response),
  handle: async ({ input, user }) => fileOf(await ownRow(user.id, input.id), input.inline),
});

/** Sends files and folders as one ZIP file. */
export const zip = endpoint({
  methods: ['GET'],
  description: 'keelson.fileApi.zip',
  access: SIGNED_IN,
  rateLimit: ZIP_RATE,
  input: z.object({ ids }),
  output: z.file(),
  handle: async ({ input, user, response }) => sendZip(response, await ownRows(user.id, input.ids)),
});
