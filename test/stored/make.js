// Fills a stored app with what this release writes, for every later one to open. Copy the newest folder to one named
// for the release, remove its facts.json, add whatever is new to it, to this script and to the test, and run:
//
//   faketime '2020-01-02 12:00' node test/stored/make.js 0.2
//
// A test can set Node's clock back, but jobs go by the database's. Made in the past, they are due on any machine.
import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import * as k from 'keelson';
import { TOTP } from 'otpauth';
import { checksumOf, FACTS, PACKED } from './stored-app.js';

const checkout = join(import.meta.dirname, '..', '..');
const folder = join(import.meta.dirname, process.argv[2] ?? '');
assert(existsSync(join(folder, 'config')), 'Name the folder of a release, such as 0.2.');
assert(!existsSync(join(folder, FACTS)), `${folder} has been made, and stays as it is.`);

const root = realpathSync(mkdtempSync(join(tmpdir(), 'keelson-stored-')));
process.on('exit', () => rmSync(root, { recursive: true, force: true }));
for (const made of ['storage', 'app.backup.gz']) rmSync(join(folder, made), { recursive: true, force: true });
const key = () => randomBytes(32).toString('base64url');
writeFileSync(
  join(folder, '.env'),
  `# These keys protect nothing but this test.\nHMAC_KEY=${key()}\nCRYPT_KEY=${key()}\n`,
);
cpSync(folder, root, { recursive: true });
mkdirSync(join(root, 'node_modules'));
symlinkSync(checkout, join(root, 'node_modules', 'keelson'), 'junction');

const keelson = (...args) =>
  execFileSync(process.execPath, [join(checkout, 'bin', 'keelson.js'), ...args], { cwd: root, stdio: 'inherit' });
keelson('db:migrate');
keelson('db:types');

const mails = [];
const app = await k.createApp({
  root,
  env: { APP_ENV: 'production', PORT: '0' },
  overrides: [k.define(k.MailTransport, () => ({ send: async (mail) => void mails.push(mail) }))],
});
const url = await app.listen();
const load = (file) => import(pathToFileURL(join(root, file)).href);
const { BYTES, DECADE, PASSWORD: password, RICH, SAMPLES, TEXT } = await load('values.ts');
const work = () => app.work({ queues: 'all', stopWhenEmpty: true });

async function post(path, input, { cookie = '', csrfToken = '' } = {}) {
  const isForm = input instanceof FormData;
  const headers = { cookie, 'x-csrf-token': csrfToken, ...(!isForm && { 'content-type': 'application/json' }) };
  const response = await fetch(url + path, { method: 'POST', headers, body: isForm ? input : JSON.stringify(input) });
  const text = await response.text();
  assert(response.ok, `${path}: ${text}`);
  return { output: text && JSON.parse(text), cookie: response.headers.getSetCookie()[0]?.split(';')[0] };
}

async function signIn(username) {
  const { output, cookie } = await post('/api/user/login', { username, password, remember: true });
  return { cookie, csrfToken: output.csrfToken };
}

async function storeAccounts() {
  await k.inject(k.Groups).save('editor', { description: TEXT, rights: ['notes.write'] });
  await k.inject(k.Permissions).set('notes.count', ['editor']);
  const create = (username, more) =>
    k.inject(k.Users).create({ email: `${username}@stored.example`, username, password, ...more });
  const editor = await create('editor', { groups: ['editor'], displayName: TEXT, language: 'en' });
  const reader = await create('reader', { ownRights: ['notes.read'] });
  await create('guarded', { groups: ['administrator'] });
  await create('disabled', { disabled: true });
  await k.inject(k.Blacklist).addEntry('192.0.2.1', null, 'stored', 3);
  await k.inject(k.AuditTrail).record('stored.event', reader.id, RICH.tree);

  const guarded = await signIn('guarded');
  const { token, secret: totpSecret } = (await post('/api/user/startTwoFactor', { password }, guarded)).output;
  const code = new TOTP({ secret: totpSecret }).generate();
  const { recoveryCodes } = (await post('/api/user/confirmTwoFactor', { token, code }, guarded)).output;

  await post('/api/user/requestPasswordReset', { email: reader.email });
  await work();
  const [, resetToken] = mails.at(-1).text.match(/reset-password\?token=([\w-]+)/);
  const apiKey = (await k.inject(k.ApiKeys).create(editor.id, { name: 'stored' })).secret;
  return { session: await signIn('editor'), apiKey, totpSecret, recoveryCode: recoveryCodes[0], resetToken };
}

async function storeFiles(session) {
  const { id: folderId } = (await post('/api/file/createFolder', { name: 'Ordner' }, session)).output;
  const form = new FormData();
  form.append('files', new File([BYTES], 'Grüße.bin'));
  const [file] = (await post(`/api/file/upload?folderId=${folderId}`, form, session)).output;
  const link = (await post('/api/file/createDownloadLink', { ids: [file.id] }, session)).output;
  await k.inject(k.FileQuotas).set(1, 12_345);
  await k.inject(k.StorageService).put('own/bytes.bin', BYTES);
  return { folderId, fileId: file.id, shareUrl: link.url };
}

async function storeJobs() {
  const { remember, Greet } = await load('jobs/remember.ts');
  const queue = k.inject(k.QueueService);
  await queue.dispatch(remember({ ...RICH, label: 'failed' }), { maxAttempts: 1 });
  await work();
  await queue.dispatch(remember({ ...RICH, label: 'waiting' }));
  await queue.dispatch(new Greet('urgent'), { priority: 5 });
  await queue.dispatch(remember({ ...RICH, label: 'delayed' }), { queue: 'later', delay: 60 });
  await queue.dispatch(remember({ ...RICH, label: 'distant' }), { queue: 'distant', delay: DECADE, unique: 'once' });
  const attachments = [{ filename: 'bytes.bin', content: BYTES }];
  const body = k.createElement('p', null, TEXT);
  return {
    mailId: await k.inject(k.MailService).send({ to: 'reader@stored.example', subject: TEXT, body, attachments }),
  };
}

async function storeValues(session) {
  const { Sample } = await load('entities/sample.ts');
  for (const sample of SAMPLES) await Sample.create(sample);
  await post('/api/notes/create', { title: TEXT }, session);
  await k.inject(k.CacheService).set('rich', RICH, { ttl: 3600, tags: ['stored'] });
  await k
    .inject(k.StoredRoutes)
    .create({ pattern: '/old/(\\d+)', action: 'redirect_permanently', target: '/notes/$1' });
  await k.inject(k.StoredTexts).set('de', 'greeting', 'Grüß dich, {name}');
  return {
    encrypted: k.inject(k.Encrypter).encrypt(TEXT, 'stored'),
    signed: k.inject(k.Signer).sign(TEXT, 'stored', { expiresIn: 3600 }),
  };
}

const facts = await app.run(async () => {
  const accounts = await storeAccounts();
  return {
    ...accounts,
    ...(await storeFiles(accounts.session)),
    ...(await storeValues(accounts.session)),
    ...(await storeJobs()),
  };
});
await app.close();
keelson('task:run', 'countView');
keelson('db:backup', 'app.backup');
assert(!existsSync(join(root, 'storage/app.db-wal')), 'The database is still open.');

for (const kept of ['storage', 'entities/tables.d.ts'])
  cpSync(join(root, kept), join(folder, kept), { recursive: true });
for (const file of PACKED) {
  // The stack of a failed job names folders of this machine. Blanks of the same length keep the pages sound.
  let bytes = readFileSync(join(root, file), 'latin1');
  for (const path of [root, checkout]) bytes = bytes.replaceAll(path, '/'.padEnd(path.length, '_'));
  writeFileSync(join(folder, `${file}.gz`), gzipSync(Buffer.from(bytes, 'latin1'), { level: 9 }));
  rmSync(join(folder, file), { force: true });
}
const all = { madeAt: new Date(), checksum: checksumOf(folder), ...facts };
writeFileSync(join(folder, FACTS), `${JSON.stringify(all, null, 2)}\n`);
