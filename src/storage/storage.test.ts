import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, mkdirSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { openApp, tempFolder, testApp } from '../../test/support/apps.ts';
import { newBucket, startS3 } from '../../test/support/s3.js';
import { inject, StorageService } from '../index.ts';

const MIB = 1024 * 1024;
const LARGE = randomBytes(11 * MIB);

const server = { url: '', stop: async () => {} };
beforeAll(async () => {
  Object.assign(server, await startS3());
});
afterAll(() => server.stop());

/** Passes requests on to the bucket's server, unless `meddle` answers them. */
async function proxyTo(bucket, meddle) {
  const { hostname, port, pathname } = new URL(bucket);
  const proxy = createServer((asked, answer) => {
    if (meddle(asked, answer)) return void asked.resume();
    const onward = request({ hostname, port, path: asked.url, method: asked.method, headers: asked.headers }, (real) =>
      real.pipe(answer.writeHead(real.statusCode, real.headers)),
    );
    asked.pipe(onward.on('error', () => answer.destroy()));
    answer.on('close', () => onward.destroy());
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  onTestFinished(() => void proxy.close().closeAllConnections());
  return `http://127.0.0.1:${proxy.address().port}${pathname}`;
}

async function open(options, files = {}) {
  const app = await testApp(files, options);
  return { app, storage: app.run(() => inject(StorageService)) };
}

async function onDisk(files) {
  const path = tempFolder();
  const leftovers = async () => readdirSync(join(path, '.partial'));
  return { ...(await open({ config: { storage: { path } } }, files)), path, leftovers };
}

async function onS3(files, meddle = () => false, s3 = {}) {
  const { env, client } = await newBucket(server.url);
  const uploads = new Set();
  const S3_URL = await proxyTo(env.S3_URL, (asked, answer) => {
    const id = new URL(asked.url, env.S3_URL).searchParams.get('uploadId');
    if (meddle(asked, answer)) return true;
    if (id) uploads[asked.method === 'PUT' ? 'add' : 'delete'](id);
    return false;
  });
  // s3rver can neither list nor abort unfinished uploads, so there the requests must tell.
  const leftovers = async () =>
    process.env.TEST_S3_URL
      ? (JSON.stringify(await client.listMultipartUploads()).match(/"UploadId":"[^"]+"/gi) ?? [])
      : [...uploads];
  return { ...(await open({ env: { ...env, S3_URL }, config: { storage: { s3 } } }, files)), leftovers };
}

const keysIn = async (storage, prefix) => (await Readable.from(storage.list(prefix)).toArray()).sort();
const bytesOf = async (file) => Buffer.from(await file.arrayBuffer());

const ROUTES = {
  'api/photos.ts': `import { endpoint, inject, StorageService, z } from 'keelson';
    export const put = endpoint({ input: z.object({ photo: z.file() }),
      handle: ({ input }) => inject(StorageService).put('photos/' + input.photo.name, input.photo) });
    export const get = endpoint({ input: z.object({ name: z.string() }), output: z.file(),
      handle: ({ input }) => inject(StorageService).get('photos/' + input.name, { inline: true }) });`,
  'pages/photo.ts': `import { inject, page, StorageService } from 'keelson';
    export default page({ path: '/photo', render: async ({ response }) => response.send(await inject(StorageService).get('photos/a.png')) });`,
};

describe.each([
  ['disk', onDisk],
  ['S3', onS3],
])('storage on %s', (_, start) => {
  test('gives back what it was given, in any form and at any size', async () => {
    const { storage, leftovers } = await start();
    const forms = ['Grüße', Buffer.from('Grüße'), new Blob(['Grüße']), new Blob(['Grüße']).stream()];
    for (const content of [...forms, Readable.from(['Gr', Buffer.from('üße')])]) {
      await storage.put('notes/a.txt', content);
      expect(await (await storage.get('notes/a.txt')).text()).toBe('Grüße');
      await storage.delete('notes/a.txt');
    }
    for (const size of [0, 1, 5 * MIB, 5 * MIB + 1, LARGE.length]) {
      await storage.put('large', LARGE.subarray(0, size));
      expect(await storage.stat('large')).toMatchObject({ key: 'large', size, modifiedAt: expect.any(Date) });
      expect((await bytesOf(await storage.get('large'))).equals(LARGE.subarray(0, size))).toBe(true);
    }
    await storage.put('copy', (await storage.get('large')).slice(-3));
    expect(await bytesOf(await storage.get('copy'))).toEqual(LARGE.subarray(-3));
    expect(await leftovers()).toEqual([]);
  });

  test('keeps any valid key, and any slice is that of a Blob', async () => {
    const { storage } = await start();
    const part = fc
      .string({ unit: fc.constantFrom(..."aZ0 .%+&?#<>'=;~é報😀"), maxLength: 6 })
      .map((text) => `k${text}k`);
    const at = fc.integer({ min: -50, max: 50 });
    const keeps = async (parts, bytes, from, to) => {
      const key = parts.join('/');
      await storage.put(key, bytes);
      expect(await keysIn(storage, parts[0])).toEqual([key]);
      const slice = (await storage.get(key)).slice(from, to);
      expect(await bytesOf(slice)).toEqual(await bytesOf(new Blob([bytes]).slice(from, to)));
      await storage.delete(key);
    };
    const keys = fc.array(part, { minLength: 1, maxLength: 3 });
    await fc.assert(fc.asyncProperty(keys, fc.uint8Array({ maxLength: 40 }), at, at, keeps), { seed: 1, numRuns: 20 });
  });

  test('lists by prefix, and knows nothing of what is missing or no key', async () => {
    const { storage } = await start();
    for (const key of ['a/1', 'a/b/2', 'ab', 'c']) await storage.put(key, key);
    expect(await keysIn(storage)).toEqual(['a/1', 'a/b/2', 'ab', 'c']);
    expect(await keysIn(storage, 'a')).toEqual(['a/1', 'a/b/2', 'ab']);
    expect(await keysIn(storage, 'a/')).toEqual(['a/1', 'a/b/2']);
    const invalid = ['', '/c', 'a//1', 'a/../c', '../c', '.partial/x', 'a\\1', 'c\0', 'c ', '\ud800', 'é'.repeat(128)];
    for (const key of [...invalid, 'a', 'c/d', 'none']) {
      await storage.delete(key);
      expect(await storage.stat(key), key).toBeNull();
      await expect(storage.get(key)).rejects.toMatchObject({ code: 'object_missing' });
    }
    for (const key of invalid)
      await expect(storage.put(key, 'x')).rejects.toMatchObject({ code: 'object_key_invalid' });
    expect([await keysIn(storage, '../'), (await keysIn(storage)).length]).toEqual([[], 4]);
  });

  test.each([10, 6 * MIB])('an upload that fails or is aborted after %i bytes changes nothing', async (size) => {
    const { storage, leftovers } = await start();
    await storage.put('kept', 'before');
    async function* ending(end) {
      yield LARGE.subarray(0, size);
      await end();
    }
    for (const key of ['kept', 'new/one']) {
      const broken = ending(() => Promise.reject(new Error('The source broke.')));
      await expect(storage.put(key, broken)).rejects.toThrow('The source broke.');
      const abort = new AbortController();
      const silent = ending(() => new Promise(() => abort.abort()));
      await expect(storage.put(key, silent, { signal: abort.signal })).rejects.toThrow(/aborted/);
    }
    await expect(storage.put('kept', createReadStream(join(tempFolder(), 'none')))).rejects.toThrow(/ENOENT/);
    await expect(storage.put('kept', { not: 'content' })).rejects.toMatchObject({ code: 'declaration_invalid' });
    expect([await keysIn(storage), await leftovers()]).toEqual([['kept'], []]);
    expect(await (await storage.get('kept')).text()).toBe('before');
  });

  test('a file never gives the bytes of the object that has replaced it', async () => {
    const { storage } = await start();
    await storage.put('a', 'first');
    const file = await storage.get('a');
    await storage.put('a', 'other');
    await expect(file.text()).rejects.toMatchObject({ code: 'object_missing' });
  });

  test('an endpoint stores an upload, and an endpoint or a page answers with it', async () => {
    const { app } = await start(ROUTES);
    const put = (text, name = 'a.png') => {
      const form = new FormData();
      form.set('photo', new File([text], name));
      return app.request('POST', '/api/photos/put', { form });
    };
    expect((await app.get('/photo')).status).toBe(404);
    expect((await put('x', '.env')).json.code).toBe('object_key_invalid');
    for (const url of ['/api/photos/get?name=a.png', '/photo']) {
      await put('0123456789');
      const { status, text, headers } = await app.get(url, { headers: { range: 'bytes=2-4' } });
      const shown = ['content-range', 'content-type'].map((name) => headers.get(name));
      expect([status, text, ...shown]).toEqual([206, '234', 'bytes 2-4/10', 'image/png']);
      const again = { headers: { 'if-none-match': headers.get('etag') } };
      expect((await app.get(url, again)).status).toBe(304);
      expect((await app.get(url, { headers: { range: 'bytes=10-' } })).status).toBe(416);
      await put('9876543210');
      expect((await app.get(url, again)).text).toBe('9876543210');
    }
    expect((await app.get('/api/photos/get?name=../photos/a.png')).status).toBe(404);
  });
});

test('on disk, objects are private, empty folders go, and so does what a killed process left', async () => {
  const { storage, path, leftovers } = await onDisk();
  mkdirSync(join(path, '.partial'));
  for (const name of ['old', 'recent']) writeFileSync(join(path, '.partial', name), '');
  utimesSync(join(path, '.partial/old'), 0, 0);
  await storage.put('a/b/c', 'x');
  expect([statSync(join(path, 'a/b/c')).mode & 0o777, await leftovers()]).toEqual([0o600, ['recent']]);
  for (const key of ['a/b', 'a/b/c/d']) await expect(storage.put(key, 'x')).rejects.toThrow(/both an object and/);
  await storage.delete('a/b/c');
  await Promise.all(
    ['1', '2', '3', '4'].map(async (name) => {
      for (let round = 0; round < 10; round++)
        await storage.put(`a/${name}`, 'x').then(() => storage.delete(`a/${name}`));
    }),
  );
  expect(readdirSync(path)).toEqual(['.partial']);
});

test('on S3, a passing fault is tried again, and a lasting one is a failure that leaves no parts', async () => {
  let meddle = () => false;
  const { storage, leftovers } = await onS3({}, (asked, answer) => meddle(asked, answer));
  let faults = 2;
  meddle = (_, answer) => faults-- > 0 && (faults ? answer.writeHead(503).end() : answer.destroy());
  await storage.put('a', 'kept');

  const failure = '<Error><Code>InternalError</Code></Error>';
  meddle = ({ method, url }, answer) => method === 'POST' && url.includes('uploadId') && answer.end(failure);
  await expect(storage.put('a', LARGE)).rejects.toThrow(/not joined.*InternalError/);
  meddle = ({ url }, answer) => url.includes('partNumber=2') && answer.writeHead(403).end();
  await expect(storage.put('a', LARGE)).rejects.toMatchObject({ code: 'storage_unavailable' });
  expect([await (await storage.get('a')).text(), await leftovers()]).toEqual(['kept', []]);
});

test('on S3, a silent server or a missing bucket is a failure, and no missing object', async () => {
  const { storage } = await onS3({}, () => true, { timeout: 0.05 });
  await expect(storage.stat('a')).rejects.toThrow(/no answer for 0.05 seconds/);
  const { env } = await newBucket(server.url);
  const lost = await open({ env: { ...env, S3_URL: `${env.S3_URL}-not` } });
  await expect(lost.storage.stat('a')).rejects.toThrow(/no such bucket/);
  await expect(keysIn(lost.storage)).rejects.toThrow(/no such bucket/);
});

test("a test app stays away from the app's own bucket, and a bucket needs its keys", async () => {
  const variables = 'S3_URL=http://127.0.0.1:1/real\nS3_ACCESS_KEY=a\n';
  const { storage } = await open({}, { '.env': `${variables}S3_SECRET_KEY=b` });
  await storage.put('a', 'x');
  expect(await keysIn(storage)).toEqual(['a']);
  await expect(openApp({ '.env': variables })).rejects.toThrow(/set S3_ACCESS_KEY and S3_SECRET_KEY/);
});
