import { readdirSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { inject, Users } from '../../src/index.ts';
import { PASSWORD } from '../support/accounts.ts';
import { writeFiles } from '../support/apps.ts';
import { emptyDatabase } from '../support/databases.ts';
import { keelson, postJson } from '../support/processes.ts';
import { machine, observer, PRODUCTION, siteFolder } from './site.ts';

const MIB = 1024 * 1024;
/** In MiB: for the heap, which V8 enforces; and for the whole process while clients send, which is read afterwards. */
const [HEAP_CAP, RESIDENT_CAP] = [256, 256];
const JSON_BODY = { 'content-type': 'application/json' };
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const MULTIPART = { 'content-type': 'multipart/form-data; boundary=b' };

const filePart = (name = 'a') => `--b\r\ncontent-disposition: form-data; name="files"; filename="${name}"\r\n\r\n`;
function* padded(start, mebibytes) {
  yield start;
  for (const piece = Buffer.alloc(MIB, 'a'); mebibytes-- > 0; ) yield piece;
}

/** Gives the status. The body has no declared length unless the headers say so, and is broken off at the answer. */
const send = (url, headers, body = []) =>
  new Promise((resolve, reject) => {
    const source = Readable.from(typeof body === 'string' ? [body] : body);
    const sending = request(url, { method: 'POST', headers, agent: false }, async (answer) => {
      // A refused value is told by its field, since a misspelt field would be a 422 too.
      resolve(answer.statusCode === 422 ? Object.keys((await json(answer)).errors).join() : answer.statusCode);
      sending.destroy();
    });
    source.pipe(sending.on('error', reject));
  });

test.skipIf(process.platform !== 'linux')(
  'ten times each limit is refused, and a server under a memory cap lives',
  { timeout: 180_000 },
  async () => {
    const root = writeFiles(siteFolder(), {
      'config/config_local.ts': 'export default { files: { quota: 1_000_000 }, server: { request_timeout: 2 } };',
    });
    const env = { DATABASE_URL: await emptyDatabase('sqlite:temporary'), SMTP_URL: 'smtp://127.0.0.1:1' };
    await keelson(root, ['db:migrate'], { ...PRODUCTION, ...env });
    const { url, process: server } = await machine(
      ['serve'],
      { ...env, NODE_OPTIONS: `--max-old-space-size=${HEAP_CAP}` },
      { root },
    );
    await (await observer(env)).run(() =>
      inject(Users).create({ email: 'ann@example.com', password: PASSWORD, groups: ['administrator'] }),
    );
    const login = await postJson(`${url}/api/user/login`, { username: 'ann@example.com', password: PASSWORD });
    const ann = {
      cookie: login.headers.getSetCookie()[0].split(';')[0],
      'x-csrf-token': (await login.json()).csrfToken,
    };
    const take = (headers, body) => send(`${url}/take/a`, headers, body);
    const asAnn = (path, values) => send(url + path, { ...ann, ...JSON_BODY }, JSON.stringify(values));
    const range = (length) => Array.from({ length }, (_, index) => index + 1);

    const requests = {
      'a body': [413, () => take(JSON_BODY, padded('{"value":"', 10))],
      'a declared body': [413, () => take({ ...JSON_BODY, 'content-length': 10 * MIB }, padded('', 10))],
      'a text part': [
        413,
        () => take(MULTIPART, padded('--b\r\ncontent-disposition: form-data; name="value"\r\n\r\n', 10)),
      ],
      'a file': [413, () => take(MULTIPART, padded(filePart(), 100))],
      files: [413, () => take(MULTIPART, `${`${filePart()}a\r\n`.repeat(200)}--b--`)],
      fields: [
        413,
        () =>
          take(
            FORM,
            range(10_000)
              .map((n) => `a${n}=1`)
              .join('&'),
          ),
      ],
      'values in JSON': [413, () => take(JSON_BODY, `[${'1,'.repeat(1_000_000)}1]`)],
      'depth of JSON': [400, () => take(JSON_BODY, '['.repeat(640) + ']'.repeat(640))],
      "depth of a field's name": [400, () => take(FORM, `value${'[a]'.repeat(80)}=1`)],
      "a file's name": [400, () => take(MULTIPART, `${filePart('a'.repeat(2550))}a\r\n--b--`)],
      'a path parameter': [414, () => send(`${url}/take/${'a'.repeat(10_000)}`)],
      headers: [431, () => take({ 'x-long': 'a'.repeat(160 * 1024) })],
      'a stalled body': [
        408,
        () =>
          take(
            { ...JSON_BODY, 'content-length': 10 },
            (async function* () {
              yield '{';
              await new Promise(() => {});
            })(),
          ),
      ],
      'a password': [
        'newPassword',
        () => asAnn('/api/user/changePassword', { password: PASSWORD, newPassword: 'ab'.repeat(1280) }),
      ],
      'a quota': [413, () => send(`${url}/api/file/upload`, { ...ann, ...MULTIPART }, padded(filePart(), 10))],
      "a folder's name": ['name', () => asAnn('/api/file/createFolder', { name: 'a'.repeat(2550) })],
      ids: ['ids', () => asAnn('/api/file/delete', { ids: range(2000) })],
      'migrations to apply': ['names', () => asAnn('/api/patchSQL', { names: range(5000).map(String) })],
    };
    const outcomes = await Promise.all(
      Object.entries(requests).map(async ([name, [, attempt]]) => [name, await attempt()]),
    );
    expect(outcomes).toEqual(Object.entries(requests).map(([name, [status]]) => [name, status]));

    const guesses = await Promise.all(
      range(100).map(() =>
        send(`${url}/api/user/login`, JSON_BODY, '{"username":"ann@example.com","password":"guess"}'),
      ),
    );
    expect([401, 429].map((status) => guesses.filter((each) => each === status).length)).toEqual([10, 90]);
    const peak = Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))[1]) / 1024;
    expect(peak).toBeLessThan(RESIDENT_CAP);

    const codes = {};
    for (const name of await (await fetch(`${url}/api/limits/names`)).json())
      codes[name] = await (
        await fetch(`${url}/api/limits/exceed?name=${name}`).catch((cause) => {
          throw new Error(`${name}: ${server.output.stderr}`, { cause });
        })
      ).json();
    const REFUSAL = /_(?:invalid|too_large|refused)$|^validation_failed$/;
    expect([Object.keys(codes).length > 20, Object.entries(codes).filter(([, code]) => !REFUSAL.test(code))]).toEqual([
      true,
      [],
    ]);

    await expect.poll(() => readdirSync(join(root, 'storage/uploading'))).toEqual([]);
    expect([await take(JSON_BODY, '{"value":1}'), server.child.exitCode]).toEqual([204, null]);
  },
);
