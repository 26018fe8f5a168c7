// What each release stored must open whole in this one. When this fails, mend Keelson and not the folder.
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { TOTP } from 'otpauth';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import * as k from '../../src/index.ts';
import { appFolder, CHECKOUT, linkPackage, openApp, tempFolder } from '../support/apps.ts';
import { emptyDatabase, onEachServer } from '../support/databases.ts';
import { keelson, postJson, startNode } from '../support/processes.ts';
import { checksumOf, FACTS, PACKED } from './stored-app.js';

const FOLDERS = readdirSync(import.meta.dirname).filter((name) => /^\d/.test(name));
const { inject } = k;

function unpack(folder, root) {
  cpSync(folder, root, { recursive: true });
  for (const file of PACKED) writeFileSync(join(root, file), gunzipSync(readFileSync(join(root, `${file}.gz`))));
  return root;
}

/** Bytes are promised as a Uint8Array, and a Buffer is one. */
function withBytes(record) {
  const sameAs = (bytes) => ({ asymmetricMatch: (it) => it instanceof Uint8Array && Buffer.compare(it, bytes) === 0 });
  return Object.fromEntries(
    Object.entries(record).map(([key, it]) => [key, it instanceof Uint8Array ? sameAs(it) : it]),
  );
}

async function succeed(root, ...args) {
  const { code, stdout, stderr } = await keelson(root, args);
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

/** Opens and migrates the app five minutes after it was stored, when no session, key or link has expired. */
async function upgrade(folder, facts, env = {}) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.parse(facts.madeAt) + 300_000, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  const [root, mails] = [unpack(folder, appFolder()), []];
  const overrides = [k.define(k.MailTransport, () => ({ send: async (mail) => void mails.push(mail) }))];
  const app = await openApp({}, { root, overrides, env: { APP_ENV: 'production', PORT: '0', ...env } });
  await app.migrate();
  return { app, mails, load: (file) => import(pathToFileURL(join(root, file)).href) };
}

async function expectValues({ load, get, facts, values: { RICH, SAMPLES, TEXT } }) {
  const { Sample } = await load('entities/sample.ts');
  const rows = (await Sample.getObjects({ order: { id: 'asc' } })).map((sample) => sample.getBaseFields());
  expect(rows).toEqual(SAMPLES.map((sample, index) => withBytes({ id: index + 1, ...sample })));
  expect((await Sample.create({})).id).toBe(SAMPLES.length + 1);

  await (await load('tasks/count-view.ts')).countView.run();
  expect(await (await load('entities/note.ts')).Note.getObject({ title: TEXT })).toMatchObject({ views: 2 });

  const cache = inject(k.CacheService);
  expect(await cache.get('rich')).toEqual(withBytes(RICH));
  await cache.deleteTag('stored');
  expect(await cache.has('rich')).toBe(false);

  expect(inject(k.Encrypter).decrypt(facts.encrypted, 'stored')).toBe(TEXT);
  expect(inject(k.Signer).verify(facts.signed, 'stored')).toBe(TEXT);

  const moved = await get('/old/1');
  expect([moved.status, moved.headers.get('location')]).toEqual([308, '/notes/1']);
  const page = await (await get('/notes/1', { 'accept-language': 'de' })).text();
  expect(page).toContain('😀</h1><p>Grüß dich, editor</p>');
}

async function expectAccounts({ url, get, facts, values: { PASSWORD, RICH, TEXT } }) {
  const { cookie, csrfToken } = facts.session;
  const editor = {
    email: 'editor@stored.example',
    displayName: TEXT,
    language: 'en',
    groups: ['editor'],
    rights: ['notes.write'],
  };
  for (const headers of [{ cookie }, { authorization: `Bearer ${facts.apiKey}` }])
    expect(await (await get('/api/user/info', headers)).json()).toMatchObject(editor);
  const created = await postJson(`${url}/api/notes/create`, { title: 'New' }, { cookie, 'x-csrf-token': csrfToken });
  expect(await created.json()).toEqual({ id: 2, author_id: 1 });

  const login = (username, more) => postJson(`${url}/api/user/login`, { username, password: PASSWORD, ...more });
  const reader = await login('reader');
  expect((await reader.json()).user).toMatchObject({ groups: [], rights: ['notes.read'] });
  expect((await get('/api/notes/count', { cookie: reader.headers.getSetCookie()[0].split(';')[0] })).status).toBe(403);
  expect(await (await get('/api/notes/count', { cookie })).json()).toBe(2);

  expect((await (await login('disabled')).json()).code).toBe('account_disabled');
  expect((await (await login('guarded')).json()).code).toBe('second_factor_required');
  for (const code of [new TOTP({ secret: facts.totpSecret }).generate(), facts.recoveryCode])
    expect((await (await login('guarded', { code })).json()).user).toMatchObject({ groups: ['administrator'] });

  expect(await inject(k.Groups).list()).toContainEqual({ name: 'editor', description: TEXT, rights: ['notes.write'] });
  expect((await inject(k.AuditTrail).list({ type: 'stored.event' })).items).toMatchObject([{ details: RICH.tree }]);
  expect((await inject(k.Blacklist).list()).items).toContainEqual(
    expect.objectContaining({ ip: '192.0.2.1', severity: 3 }),
  );

  const reset = { token: facts.resetToken, password: `new ${PASSWORD}` };
  expect((await postJson(`${url}/api/user/resetPassword`, reset)).ok).toBe(true);
}

async function expectFiles({ get, facts: { session, folderId, fileId, shareUrl }, values: { BYTES } }) {
  const bytesOf = async (blob) => new Uint8Array(await (await blob).arrayBuffer());
  const [own, shared] = [{ cookie: session.cookie }, new URL(shareUrl).pathname];
  const listing = await (await get(`/api/file/list?folderId=${folderId}`, own)).json();
  expect(listing).toMatchObject({ items: [{ name: 'Grüße.bin', size: BYTES.length }], trail: [{ name: 'Ordner' }] });
  expect(await bytesOf(get(`/api/file/download?id=${fileId}`, own))).toEqual(BYTES);
  expect(await (await get(shared)).text()).toContain('Grüße.bin');
  expect(await bytesOf(get(`/api/file/shared/${shared.split('/').at(-1)}/download?id=${fileId}`))).toEqual(BYTES);
  expect(await (await get('/api/file/listLinks', own)).json()).toMatchObject([{ url: shareUrl }]);
  expect(await inject(k.FileQuotas).get(1)).toMatchObject({ used: BYTES.length, quota: 12_345 });
  expect(await bytesOf(inject(k.StorageService).get('own/bytes.bin'))).toEqual(BYTES);
}

async function expectJobs({ app, load, mails, facts, values: { BYTES, DECADE, RICH, TEXT } }) {
  const { handled, remember } = await load('jobs/remember.ts');
  const queue = inject(k.QueueService);
  const work = (queues) => app.work({ queues, concurrency: 1, stopWhenEmpty: true });
  expect(await queue.getFailed().list()).toMatchObject([
    {
      name: 'remember',
      attempts: 1,
      error: expect.stringContaining('came too early'),
      payload: withBytes({ ...RICH, label: 'failed' }),
    },
  ]);
  await work(['default']);
  await work(['later']);
  await queue.getFailed().retry();
  await work(['default']);
  expect(handled).toEqual([
    { label: 'urgent' },
    ...['waiting', 'delayed', 'failed'].map((label) => withBytes({ ...RICH, label })),
  ]);

  // Jobs go by the database's clock, which is the real one. The day on which this one comes due proves nothing.
  const daysLeft = (Date.parse(facts.madeAt) + DECADE * 1000 - vi.getRealSystemTime()) / 86_400_000;
  if (Math.abs(daysLeft) > 1)
    expect(await queue.counts('distant')).toMatchObject({ [daysLeft > 0 ? 'delayed' : 'ready']: 1 });
  expect(await queue.dispatch(remember({ ...RICH, label: 'twice' }), { queue: 'distant', unique: 'once' })).toBeNull();

  await work('all');
  expect(mails.find(({ id }) => id === facts.mailId)).toMatchObject({
    recipients: ['reader@stored.example'],
    subject: TEXT,
    text: expect.stringContaining(TEXT),
    html: expect.stringContaining('😀</p>'),
    attachments: [withBytes({ filename: 'bytes.bin', content: BYTES })],
  });
}

async function expectWhole(folder, facts, env) {
  const opened = await upgrade(folder, facts, env);
  const url = await opened.app.listen();
  const get = (path, headers) => fetch(url + path, { headers, redirect: 'manual' });
  const stored = { ...opened, url, get, facts, values: await opened.load('values.ts') };
  for (const check of [expectJobs, expectValues, expectFiles, expectAccounts])
    await opened.app.run(() => check(stored));
}

describe.each(FOLDERS)('the app that %s stored', (release) => {
  const folder = join(import.meta.dirname, release);
  const facts = JSON.parse(readFileSync(join(folder, FACTS), 'utf8'));
  const installed = () => linkPackage(unpack(folder, tempFolder()));
  const databaseIn = (root) => ({ DATABASE_URL: `sqlite:${join(root, 'storage/app.db')}` });

  async function migrated() {
    const root = installed();
    await (await upgrade(folder, facts, databaseIn(root))).app.close();
    vi.useRealTimers();
    return root;
  }

  test('has not been edited', () => {
    expect(checksumOf(folder)).toBe(facts.checksum);
  });

  test('opens whole', () => expectWhole(folder, facts));

  test('still compiles, has no drift, and knows when its task ran', async () => {
    const root = await migrated();
    symlinkSync(join(CHECKOUT, 'node_modules/@types'), join(root, 'node_modules/@types'), 'junction');
    const compiled = await startNode(root, [join(CHECKOUT, 'node_modules/typescript/bin/tsc')]).done;
    expect(compiled).toMatchObject({ code: 0, stdout: '' });
    await succeed(root, 'db:check', '--strict');
    const tasks = JSON.parse(await succeed(root, 'task:list', '--json'));
    expect(JSON.stringify(tasks.find(({ name }) => name === 'countView'))).toContain(facts.madeAt.slice(0, 10));
  });

  test('comes back whole from its backup', async () => {
    const root = installed();
    rmSync(join(root, 'storage/app.db'));
    await succeed(root, 'db:restore', 'app.backup');
    await expectWhole(folder, facts, databaseIn(root));
  });

  onEachServer('after db:copy', ({ database }) => {
    test('opens whole', async () => {
      const DATABASE_URL = await emptyDatabase(database);
      await succeed(await migrated(), 'db:copy', DATABASE_URL);
      await expectWhole(folder, facts, { DATABASE_URL });
    });
  });
});
