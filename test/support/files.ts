import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { inject, StorageService } from '../../src/index.ts';
import { accountsApp } from './accounts.ts';

/** A form with files, which are given as contents by name. */
export function formWith(files, fields = {}) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.append(name, value);
  for (const [name, content] of Object.entries(files)) form.append('files', new File([content], name));
  return form;
}

export const tokenIn = ({ url }) => url.split('/').at(-1);

/** A test app with files, and short ways to act as its users and as the holder of a link. */
export async function filesApp(options = {}) {
  const world = await accountsApp(options);
  const { app, addUser } = world;
  return {
    ...world,
    objects: () => Readable.from(app.run(() => inject(StorageService)).list()).toArray(),
    async person(name) {
      const as = await addUser(name, { password: undefined });
      const post = (action, json) => app.post(`/api/file/${action}`, json, { as });
      const get = (action, headers) => app.get(`/api/file/${action}`, { as, headers });
      const upload = (files, fields) => app.request('POST', '/api/file/upload', { as, form: formWith(files, fields) });
      return {
        ...{ as, id: as.id, post, get, upload },
        add: async (name, content, folderId) =>
          (await upload({ [name]: content }, folderId && { folderId })).json[0].id,
        folder: async (name, folderId) => (await post('createFolder', { name, folderId })).json.id,
        names: async (folderId = '') => (await get(`list?folderId=${folderId}`)).json.items.map(({ name }) => name),
        usage: async () => (await get('usage')).json,
      };
    },
    holder(link) {
      const base = `/api/file/shared/${tokenIn(link)}`;
      return {
        get: (rest = '') => app.get(base + rest),
        upload: (files, fields) => app.request('POST', `${base}/upload`, { form: formWith(files, fields) }),
      };
    },
  };
}

/** What another library reads out of a ZIP file, as texts by path. A folder's is null. */
export async function unzip(bytes) {
  const zip = await promisify(yauzl.fromBuffer)(Buffer.from(bytes), { strictFileNames: true });
  const entries = [];
  await new Promise((resolve, reject) =>
    zip
      .on('entry', (entry) => entries.push(entry))
      .on('end', resolve)
      .on('error', reject),
  );
  const found = new Map();
  for (const entry of entries) {
    const content = await buffer(await promisify(zip.openReadStream.bind(zip))(entry));
    if (crc32(content) !== entry.crc32 || found.has(entry.fileName)) throw new Error(`${entry.fileName} is unsound.`);
    found.set(entry.fileName, entry.fileName.endsWith('/') ? null : String(content));
  }
  return Object.fromEntries(found);
}
