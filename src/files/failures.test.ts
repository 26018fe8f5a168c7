import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { passTime } from '../../test/support/accounts.ts';
import { appFolder } from '../../test/support/apps.ts';
import { deferred } from '../../test/support/deferred.ts';
import { filesApp, tokenIn } from '../../test/support/files.ts';
import { loadRoutes } from '../app/index.ts';
import { Encrypter } from '../crypto/index.ts';
import { HttpServer } from '../http/index.ts';
import { Authenticator, define, inject, StorageDriver } from '../index.ts';

const MB = 1_000_000;

async function served(config = {}) {
  const root = appFolder();
  const world = await filesApp({ root, config: { server: { port: 0 }, ...config } });
  const url = await world.app.run(() => inject(HttpServer).listen());
  const waiting = join(root, 'storage/uploading');
  return {
    ...world,
    url,
    driver: world.app.run(() => inject(StorageDriver)),
    waiting: () => (existsSync(waiting) ? readdirSync(waiting) : []),
    /** Sends the start of an upload, and never its end. */
    begin(link, name, { bytes = 0, announced } = {}) {
      const headers = { 'content-type': 'multipart/form-data; boundary=b', 'accept-language': 'de' };
      const sending = request(`${url}/api/file/shared/${tokenIn(link)}/upload`, {
        method: 'POST',
        headers: { ...headers, ...(announced && { 'content-length': announced }) },
      }).on('error', () => {});
      onTestFinished(() => void sending.destroy());
      sending.write(`--b\r\nContent-Disposition: form-data; name="files"; filename="${name}"\r\n\r\n`);
      sending.write(Buffer.alloc(bytes + 100));
      const answer = new Promise((resolve) => sending.on('response', resolve)).then(json);
      return Object.assign(sending, { answer });
    },
  };
}

test('an upload past a limit is refused before it has arrived, and one that breaks off leaves nothing', async () => {
  const { app, person, begin, waiting, objects } = await served({ files: { quota: 100 * MB } });
  const ada = await person('ada');
  const small = (await ada.post('createUploadLink', { maxSize: MB, extensions: ['pdf'] })).json;
  const any = (await ada.post('createUploadLink', { maxFiles: null })).json;
  expect((await begin(small, 'a.pdf', { announced: 2 * MB }).answer).detail).toMatch(/Dateien bis 1\sMB/);
  expect((await begin(small, 'a.pdf', { bytes: MB }).answer).detail).toMatch(/Dateien bis 1\sMB/);
  expect((await begin(small, 'a.exe').answer).detail).toMatch(/nur diese Typen/);
  expect((await begin(any, 'a', { announced: 101 * MB }).answer).code).toBe('quota_exceeded');
  expect((await begin({ url: 'x'.repeat(43) }, 'a').answer).code).toBe('share_missing');

  const slow = [1, 2].map(() => begin(any, 'a', { announced: 99 * MB }));
  await expect.poll(waiting).toHaveLength(2);
  expect((await begin(any, 'a', { announced: 99 * MB }).answer).code).toBe('rate_limited');
  for (const sending of slow) sending.destroy();
  await expect.poll(waiting).toEqual([]);

  const late = begin(any, 'a');
  await expect.poll(waiting).toHaveLength(1);
  await ada.post('revokeLink', { id: any.id });
  late.end('\r\n--b--\r\n');
  expect((await late.answer).code).toBe('share_missing');
  expect([await objects(), await ada.names(), waiting(), app.reports]).toEqual([[], [], [], []]);
});

test('a client that leaves while its upload is stored, or a ZIP is sent, leaves nothing behind or open', async () => {
  const { app, db, person, begin, driver, objects, url, waiting } = await served();
  const ada = await person('ada');
  const [reached, left, write] = [deferred(), deferred(), driver.write.bind(driver)];
  vi.spyOn(driver, 'write').mockImplementationOnce(async (key, pieces) => {
    await write(key, pieces);
    reached.resolve();
    await left;
  });
  const sending = begin((await ada.post('createUploadLink', {})).json, 'a').end('\r\n--b--\r\n');
  await reached;
  await once(sending.destroy(), 'close').catch(() => {});
  // By the time that another request is answered, the server has seen the first one go.
  await fetch(`${url}/api/csrfToken`);
  left.resolve();
  await expect.poll(waiting).toEqual([]);
  expect([await objects(), await db.query('select id from sys_file_objects'), await ada.names()]).toEqual([[], [], []]);

  const link = (await ada.post('createDownloadLink', { ids: [await ada.add('a', 'x'), await ada.add('b', 'x')] })).json;
  let open = 0;
  vi.spyOn(driver, 'read').mockImplementation(async function* () {
    open++;
    try {
      for (;;) yield Buffer.alloc(65_536);
    } finally {
      open--;
    }
  });
  const fetching = request(`${url}/api/file/shared/${tokenIn(link)}/zip`).on('error', () => {});
  fetching.end();
  await expect.poll(() => open).toBe(1);
  fetching.destroy();
  await expect.poll(() => open).toBe(0);
  expect(app.reports).toEqual([]);
});

test('what a failing storage or a killed process leaves is removed by the task', async () => {
  const { app, db, person, objects } = await filesApp();
  const [ada, driver] = [await person('ada'), app.run(() => inject(StorageDriver))];
  const [id, write] = [await ada.add('a', 'x'), driver.write.bind(driver)];
  await ada.add('kept', 'x');
  const deleting = vi.spyOn(driver, 'delete').mockRejectedValue(new Error('Down.'));
  const writing = vi.spyOn(driver, 'write').mockImplementationOnce(write).mockRejectedValueOnce(new Error('Down.'));
  expect((await ada.upload({ b: 'x', c: 'x' })).status).toBe(500);
  expect((await ada.post('delete', { ids: [id] })).status).toBe(204);
  expect([await ada.names(), (await ada.usage()).used, (await objects()).length]).toEqual([['kept'], 1, 3]);
  deleting.mockRestore();

  const stored = deferred();
  writing.mockImplementationOnce((key, pieces) => write(key, pieces).then(() => new Promise(stored.resolve)));
  const stuck = ada.upload({ d: 'x' });
  const resume = await stored;
  await app.runTask('keelson.sweepFiles');
  expect(await objects()).toHaveLength(2);
  passTime(13 * 3600);
  await app.runTask('keelson.sweepFiles');
  expect(await objects()).toHaveLength(1);
  resume();
  expect([(await stuck).status, await ada.names()]).toEqual([500, ['kept']]);

  await db.execute('delete from sys_users');
  await app.runTask('keelson.sweepFiles');
  expect([await objects(), await db.query('select id from sys_file_objects')]).toEqual([[], []]);
});

test('links move to a new key, and work even when their key is lost', async () => {
  const [old, fresh] = ['o', 'n'].map((letter) => letter.repeat(43));
  const before = await filesApp({ env: { CRYPT_KEY: old } });
  const { app, db, person, holder } = await filesApp({ env: { CRYPT_KEY: fresh, PREVIOUS_CRYPT_KEYS: old } });
  const ada = await person('ada');
  const [moved, lost] = [(await ada.post('createUploadLink', {})).json, (await ada.post('createUploadLink', {})).json];
  const sealed = before.app.run(() => inject(Encrypter).encrypt(tokenIn(moved), 'keelson.fileLink'));
  await db.execute("update sys_file_links set token_sealed = case id when 1 then ? else 'lost' end", [sealed]);
  await app.runTask('keelson.reencrypt');
  expect(await db.query('select id from sys_file_links where token_sealed = ?', [sealed])).toEqual([]);
  expect((await ada.get('listLinks')).json.map(({ url }) => url)).toEqual([null, moved.url]);
  expect((await app.get('/files/links', { as: ada.as })).text).toContain('can no longer be shown');
  expect((await holder(lost).get()).status).toBe(200);
});

test.each([
  ['switched off', { config: { modules: { files: false } } }],
  ["with another authenticator's users", { overrides: [define(Authenticator, () => ({ authenticate: () => null }))] }],
])('%s, there are no routes for files', async (_, options) => {
  const { routes } = await (await filesApp(options)).app.run(loadRoutes);
  expect(routes.filter(({ path }) => /^(?:\/api)?\/file/.test(path))).toEqual([]);
});
