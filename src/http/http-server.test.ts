import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { serveApi } from '../../test/support/api.ts';
import { openApp, testApp } from '../../test/support/apps.ts';

const PUBLIC = {
  'public/app.css': 'body { margin: 0 }',
  'public/résumé 報告.txt': 'hello',
  'public/guide/index.html': 'guide',
  'public/.well-known/security.txt': 'contact',
  'public/.hidden': 'private',
  '.env': 'SECRET=private',
};

async function listening(files, server = {}) {
  const app = await openApp(files, { config: { server: { port: 0, ...server }, logging: { level: 'emergency' } } });
  return { app, url: new URL(await app.listen()) };
}

/** Sends bytes that no HTTP client would leave as they are. */
async function sendRaw(url, request) {
  const socket = connect(Number(url.port), url.hostname);
  await once(socket, 'connect');
  socket.write(request);
  return text(socket);
}

test('public/ is served as it is, with ETags and ranges', async () => {
  const app = await testApp(PUBLIC);
  const css = await app.get('/app.css?v=1');
  expect([css.text, css.headers.get('content-type')]).toEqual(['body { margin: 0 }', 'text/css; charset=utf-8']);
  expect((await app.get('/app.css', { headers: { 'if-none-match': css.headers.get('etag') } })).status).toBe(304);
  expect(await app.get('/app.css', { headers: { range: 'bytes=0-3' } })).toMatchObject({ status: 206, text: 'body' });
  expect((await app.get('/app.css', { headers: { range: 'bytes=99-' } })).status).toBe(416);
  expect((await app.get('/app.css', { headers: { 'if-match': '"other"' } })).status).toBe(412);
  for (const [path, body] of [
    ['/résumé 報告.txt', 'hello'],
    ['/guide/', 'guide'],
    ['/.well-known/security.txt', 'contact'],
  ]) {
    expect((await app.get(encodeURI(path))).text).toBe(body);
  }
  expect((await app.post('/app.css')).status).toBe(404);
});

test('a page with a parameter does not hide a file', async () => {
  const page =
    "import { page, z } from 'keelson'; export default page({ path: '/:slug', params: z.object({}), render: () => 'page' });";
  const app = await testApp({ ...PUBLIC, 'pages/a.ts': page });
  expect([(await app.get('/app.css')).text, (await app.get('/v1.2')).text]).toEqual([
    'body { margin: 0 }',
    expect.stringContaining('page'),
  ]);
});

test('no path reaches a hidden file or leaves public/, and none is a 500', async () => {
  const { url } = await listening(PUBLIC);
  const paths = [
    '/../.env',
    '/%2e%2e/.env',
    '/..%2f.env',
    '/..%5c.env',
    '/.hidden',
    '/.well-known/../.hidden',
    '/../config/config.ts',
  ];
  for (const path of [...paths, '//', '//guide/start/', '/%00', '/%zz', '/app.css/x', `/${'a'.repeat(5000)}`]) {
    const answer = await sendRaw(
      url,
      `GET ${path} HTTP/1.1\r\nhost: a\r\naccept: application/json\r\nconnection: close\r\n\r\n`,
    );
    expect(answer, path).toMatch(/^HTTP\/1.1 40[04] .*problem\+json/s);
  }
});

test('an unknown address is a page for a browser, and a problem under /api', async () => {
  const app = await testApp();
  const typeOf = async (path) =>
    (await app.get(path, { headers: { accept: 'text/html' } })).headers.get('content-type');
  expect([await typeOf('/none'), await typeOf('/api/none')]).toEqual([
    expect.stringContaining('html'),
    expect.stringContaining('problem'),
  ]);
});

test('what is too slow, too long or not HTTP gets a problem', async () => {
  const endpoint =
    "import { endpoint, z } from 'keelson'; export default endpoint({ path: '/a/:id', input: z.any(), handle() {} });";
  const { url } = await listening({ 'api/a.ts': endpoint }, { request_timeout: 0.2 });
  expect(await sendRaw(url, 'GET / HTTP/1.1\r\nhost: a\r\n')).toContain('"code":"request_timeout"');
  expect(await sendRaw(url, 'POST /a/1 HTTP/1.1\r\nhost: a\r\ncontent-length: 9\r\n\r\n{')).toContain(
    '"code":"request_timeout"',
  );
  expect(await sendRaw(url, `GET / HTTP/1.1\r\nx: ${'a'.repeat(17_000)}\r\n\r\n`)).toContain(
    '"code":"headers_too_large"',
  );
  expect(await sendRaw(url, 'hello\r\n\r\n')).toContain('"code":"bad_request"');
  expect((await fetch(`${url}a/${'x'.repeat(1001)}`)).status).toBe(414);
});

test('a port that is taken is named', async () => {
  const { url } = await listening({});
  await expect(listening({}, { port: Number(url.port) })).rejects.toThrow(
    `127.0.0.1:${url.port}: another program uses that port`,
  );
});

test('closing does not wait for a connection that has never sent anything', async () => {
  const { app, url } = await serveApi('', { server: { shutdown_timeout: 600, request_timeout: 600 } });
  const socket = connect(new URL(url).port, '127.0.0.1');
  await once(socket, 'connect');
  await fetch(`${url}/healthz`);
  const ended = once(socket.resume(), 'close');
  await app.close();
  expect(await ended).toEqual([false]);
});
