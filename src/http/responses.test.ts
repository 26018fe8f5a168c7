import { expect, test } from 'vitest';
import { apiFile, exportsOf, withApi, withCookie } from '../../test/support/api.ts';
import { tablesMigration, testApp } from '../../test/support/apps.ts';

const HTML = { headers: { accept: 'text/html,*/*' } };
const CALLS = {
  forbidden: ['new k.HttpForbiddenException()', 'forbidden()', 403, 'Forbidden'],
  not_found: ['new k.HttpNotFoundException()', 'notFound()', 404, 'Not Found'],
  method_not_allowed: ["new k.KeelsonError('method_not_allowed', '')", 'methodNotAllowed()', 405, 'Method Not Allowed'],
  blacklisted: ['new k.BlacklistException()', 'blacklisted()', 403, 'Blacklisted'],
  unauthorized: ['new k.HttpUnauthorizedException()', 'unauthorized()', 401, expect.stringMatching(/^Unauthorized/)],
  internal_error: [
    "new Error('private')",
    "error('private', 'too')",
    500,
    expect.stringMatching(/^Error: [^:]* Request [\w-]{36}$/),
  ],
};
const PAGES = apiFile(
  Object.entries(CALLS)
    .map(
      ([code, [thrown, emitted]]) => `
        export const thrown_${code} = k.page({ path: '/thrown/${code}', render: () => inject(k.Database).transaction(() => { throw ${thrown}; }) });
        export const emitted_${code} = k.page({ path: '/emitted/${code}', render: () => inject(k.ResponseEmitter).${emitted} });`,
    )
    .join(''),
);
const withHandlers = (handlers, files = {}) =>
  testApp({
    'pages/failing.ts': PAGES,
    'config/config.ts': `import { jsx } from 'keelson/jsx-runtime'; export default { modules: { accounts: false }, cache: { store: 'memory' }, server: { handler_timeout: 1 }, error_handlers: ${handlers} };`,
    ...files,
  });

test('an exception and the emitter give the same: JSON for JSON clients, a page for browsers, and otherwise plain text', async () => {
  const app = await withHandlers('{}');
  for (const [code, [, , status, text]] of Object.entries(CALLS)) {
    for (const url of [`/thrown/${code}`, `/emitted/${code}`]) {
      expect(await app.get(url)).toMatchObject({ status, text });
      expect(await app.get(url, HTML)).toMatchObject({
        status,
        text: expect.stringMatching(/^<!doctype(?!.*private)/s),
      });
      for (const headers of [{ accept: 'application/json' }, { ...HTML.headers, 'content-type': 'application/json' }]) {
        expect((await app.get(url, { headers })).json).toMatchObject({ status, code });
      }
    }
  }
  expect(app.reports.at(-1).message).toBe('private: too');
});

test('a function, a class and a service can each be an error handler, and that for 500 gets the report', async () => {
  const app = await withHandlers(
    `{ 403: (request, response) => response.render(jsx('h1', { children: request.url })),
       404: class { handle(_, response, { problem }) { return response.send('own ' + problem.code); } },
       405: 'own.handler', blacklisted: 'own.handler',
       500: (_, response, { report }) => response.send(report.message + ' at ' + report.request.url) }`,
    {
      'definitions/a.ts':
        "export default { 'own.handler': () => ({ handle: (_, response) => response.send('service') }) };",
    },
  );
  expect(await app.get('/thrown/forbidden?a&b')).toMatchObject({
    status: 403,
    text: '<!doctype html><h1>/thrown/forbidden?a&amp;b</h1>',
  });
  expect(await app.get('/nowhere', HTML)).toMatchObject({ status: 404, text: 'own not_found' });
  expect(await app.get('/thrown/blacklisted')).toMatchObject({ status: 403, text: 'service' });
  expect(await app.get('/thrown/internal_error')).toMatchObject({
    status: 500,
    text: 'private at /thrown/internal_error',
  });
  const refused = await app.request('DELETE', '/thrown/forbidden');
  expect([refused.status, refused.text, refused.headers.get('allow')]).toEqual([405, 'service', 'GET, HEAD']);
  expect([(await app.post('/nowhere', {})).json.code, (await app.get('/api/nowhere')).json.code]).toEqual([
    'not_found',
    'not_found',
  ]);
});

test('a handler that throws, hangs, is missing or returns rubbish still yields the plain answer, and is reported', async () => {
  const app =
    await withHandlers(`{ 403() { throw new Error('oops'); }, 404: 'no.such.service', 405: () => new Promise(() => {}),
    blacklisted: (_, response) => Object.assign(response, { status: 'x' }), 500: (_, response) => response.render(jsx(() => { throw 1; }, {})) }`);
  for (const [code, [, , status, text]] of Object.entries(CALLS).filter(([code]) => code !== 'unauthorized')) {
    expect(await app.get(`/thrown/${code}`, HTML)).toMatchObject({ status, text });
  }
  expect(app.reports.filter(({ message }) => message.startsWith('The error handler'))).toHaveLength(5);
});

test.each([true, false])(
  'with debug mode %s, slips in a filter, a key and the methods are explained only then',
  async (debug) => {
    const app = await withApi(
      `export const find = endpoint({ handle: async () => { k.L('notes.titel'); k.L('Fine.'); await k.entity('notes').getObject({ di: 1 }); } });`,
      { config: { app: { debug } }, files: tablesMigration({ notes: [] }) },
    );
    const { status, text } = await app.get('/api/notes/find');
    await app.get('/api/notes/find', withCookie('plain'));
    const logged = app.logs.map(({ message }) => message).join('\n');
    expect([status, text.includes('has no column')]).toEqual([400, debug]);
    expect(logged.match(/The text .*/g)).toEqual(debug ? ['The text "notes.titel" for en is missing.'] : null);
    expect(logged.includes("give it methods: ['GET']")).toBe(debug);
  },
);

test('in debug mode a browser sees the source lines of a 500, escaped and without secrets', async () => {
  const source =
    "interface Before {\n  a: 1;\n}\nconst fail = (): never => {\n  throw new Error('<b>hunter2-hunter2');\n};\nexport default endpoint({ handle: fail });";
  const app = await withApi(`\n${source}`, { env: { DEBUG: '1', HMAC_KEY: 'hunter2-hunter2' } });
  const { status, text } = await app.get('/api/notes', HTML);
  expect([status, /<h2>api\/notes.ts:6<.*<mark><small>6<\/small> {2}throw new Error/s.test(text)]).toEqual([500, true]);
  expect(text).not.toMatch(/<b>|hunter2/);
  expect((await app.get('/api/notes')).json.stack[1]).toContain('notes.ts:6');
});

test('redirects fill their templates once, keep escapes, and stay local where they were meant to', async () => {
  const app = await withApi(`const emitter = () => inject(k.ResponseEmitter), input = z.object({ to: z.string() });
    export const thrown = endpoint({ input, handle({ input }) { throw new k.RedirectException(input.to); } });
    export const moved = endpoint({ handle: () => emitter().redirect('/new', 308).cookie('a', 'b') });
    export const built = endpoint({ input, handle: ({ input }) => emitter().buildQueryRedirect('/{page}/{pages}?x=1#top', { page: input.to, pages: 2 }, { q: ['a b', '&'], none: null }) });`);
  const location = async (name, to) =>
    (await app.get(`/api/notes/${name}?${new URLSearchParams({ to })}`)).headers.get('location');
  const targets = {
    '/old/%E6%9C%AC/本?a=%3F': '/old/%E6%9C%AC/%E6%9C%AC?a=%3F',
    '//example.com': '/example.com',
    '/\\example.com': '/%5Cexample.com',
    '\t//example.com': '%09//example.com',
    '/100%\r\nx: y': '/100%25%0D%0Ax:%20y',
    'https://example.com/a': 'https://example.com/a',
    'JavaScript:alert(1)': null,
  };
  for (const [to, expected] of Object.entries(targets)) expect(await location('thrown', to)).toBe(expected);
  expect(await location('built', '{pages}/$&')).toBe('/%7Bpages%7D%2F%24%26/2?x=1&q=a%20b&q=%26#top');
  expect(await location('built', '')).toMatch(/^\/2\?/);
  const moved = await app.get('/api/notes/moved');
  expect([moved.status, moved.headers.get('location'), moved.headers.getSetCookie(), app.reports]).toEqual([
    308,
    '/new',
    ['a=b; Path=/; HttpOnly; SameSite=Lax'],
    [],
  ]);
});

test("a redirect's message waits for one request, and a forged one is ignored", async () => {
  const app =
    await withApi(`export const save = endpoint({ handle: () => inject(k.ResponseEmitter).buildRedirect('/a', {}, { type: 'success', text: 'Saved', extra: 'Ü' }) });
    export const show = endpoint({ output: z.any(), handle: () => [inject(k.Messages).take(), inject(k.Messages).take()] });`);
  const [cookie] = (await app.post('/api/notes/save')).headers.getSetCookie()[0].split(';');
  const shown = await app.get('/api/notes/show', { headers: { cookie } });
  expect([shown.json, shown.headers.get('set-cookie')]).toEqual([
    [[{ type: 'success', text: 'Saved', extra: 'Ü' }], []],
    expect.stringContaining('Max-Age=0'),
  ]);
  expect((await app.get('/api/notes/show', { headers: { cookie: `${cookie}x` } })).json).toEqual([[], []]);
});

test("a handler sets the status and headers, and a failure keeps none of the body's", async () => {
  const app =
    await withApi(`export default endpoint({ input: z.object({ text: z.string() }), output: z.number(), handle({ input, response }) {
    response.header('X-Text', input.text).header('cache-control', 'max-age=60').attachment(input.text).status = 202;
    if (input.text === 'fail') throw new k.HttpNotFoundException();
    return 1; } });`);
  const [done, failed] = [
    await app.post('/api/notes', { text: 'ü\r\na: b' }),
    await app.post('/api/notes', { text: 'fail' }),
  ];
  expect([done.status, done.json, done.headers.get('x-text'), done.headers.get('cache-control')]).toEqual([
    202,
    1,
    '%C3%BC%0D%0Aa: b',
    'max-age=60',
  ]);
  expect([failed.status, failed.headers.get('cache-control'), failed.headers.get('content-disposition')]).toEqual([
    404,
    'no-store',
    null,
  ]);
});

test('a streamed body may use entities, and one that fails at once is a 500', async () => {
  const app = await withApi(
    `const Note = k.entity('notes');
    async function* lines(fails) { if (fails) throw new Error('private'); for await (const { id } of Note.iterate()) yield id + ':' + await Note.countObjects() + '\\n'; }
    export default endpoint({ input: z.object({ fails: z.boolean().default(false) }), async handle({ input, response }) {
      await Note.createMany([{}, {}]); return response.attachment('a.csv').send(lines(input.fails), 'text/csv'); } });`,
    { files: tablesMigration({ notes: [] }) },
  );
  expect((await app.get('/api/notes')).text).toBe('1:2\n2:2\n');
  const failed = await app.get('/api/notes?fails=1');
  expect([failed.json.code, failed.headers.get('content-disposition'), app.reports.length]).toEqual([
    'internal_error',
    null,
    1,
  ]);
});

test('middleware goes around every request, sees failures as responses, and can answer by itself', async () => {
  const app = await withApi('export default endpoint({ handle() { throw new Error(); } });', {
    files: {
      'definitions/a.ts': apiFile(`export default [
        k.middleware(async ({ response }, next) => { response.header('x-seen', (await next()).status); }),
        k.middleware(({ request, response }, next) => {
          if (request.url === '/barred') throw new k.BlacklistException();
          if (request.url !== '/forgot') return request.url === '/own' ? response.json({ own: true }) : next();
        })];`),
    },
  });
  const seen = await Promise.all(['/api/notes', '/none', '/own', '/barred', '/forgot'].map((url) => app.get(url)));
  expect(seen.map(({ status, headers }) => `${status} ${headers.get('x-seen')}`)).toEqual([
    '500 500',
    '404 404',
    '200 200',
    '403 403',
    '500 500',
  ]);
});

test('a stream that fails early or holds no bytes is a 500, and one that is not sent is closed', async () => {
  const app = await withApi(`import { createReadStream } from 'node:fs'; import { Readable } from 'node:stream';
    export const unsent = new Readable({ read() {} });
    export const missing = endpoint({ async handle({ response }) { const stream = createReadStream('/no/such/file');
      response.send(stream); await new Promise((resolve) => stream.on('close', resolve)); return response; } });
    export const objects = endpoint({ handle: ({ response }) => response.send(Readable.from([{ a: 1 }])) });
    export const dropped = endpoint({ handle({ response }) { response.send(unsent); throw new Error(); } });`);
  for (const name of ['missing', 'objects', 'dropped'])
    expect((await app.get(`/api/notes/${name}`)).json.code, name).toBe('internal_error');
  expect((await exportsOf(app, 'api/notes.ts')).unsent.destroyed).toBe(true);
});
