import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { apiFile, withApi, withCookie, withKey } from '../../../test/support/api.ts';
import { installedApp } from '../../../test/support/apps.ts';
import { keelson } from '../../../test/support/processes.ts';

const API = `const Tree = z.object({ name: z.string().meta({ id: 'a/ü b' }), get children() { return z.array(Tree); } });
  export const open = endpoint({ description: '<script>1</script>', input: Tree, output: z.object({ tree: Tree, any: z.json() }), handle() {} });
  export const typed = endpoint({ methods: ['GET', 'PUT'], path: '/things/:id/:extra', errors: { locked: 423 }, rateLimit: { requests: 1, per: 1 },
    input: z.object({ id: z.bigint(), at: z.date().default(new Date(0)), size: z.bigint().min(1n).default(5n), to: z.object({ a: z.int() }).optional() }),
    output: z.object({ raw: z.instanceof(Uint8Array), mapped: z.string().transform(Number) }), handle() {} });
  export const either = endpoint({ input: z.discriminatedUnion('kind', [z.object({ kind: z.literal('a'), n: z.int() }), z.object({ kind: z.literal('b') })]), handle() {} });
  export const upload = endpoint({ methods: ['POST'], access: { login: true, apiKey: false }, input: z.object({ files: z.array(z.file()) }), output: z.file(), handle() {} });
  export const edit = endpoint({ access: { groups: ['editor'] }, input: z.object({ editorsField: z.json() }), handle() {} });
  export const zap = endpoint({ methods: ['DELETE'], path: '/things/:a/:b', input: z.object({ a: z.int(), n: z.literal(5n) }), output: z.int().optional(), handle() {} });
  export const twins = endpoint({ input: z.object({ a: z.int().meta({ id: 'Twin' }), b: z.string().meta({ id: 'Twin' }) }), handle() {} });
  export const get = endpoint({ methods: ['GET'], handle() {} });
  export default endpoint({ handle() {} });
  export const inner = endpoint({ access: { public: false }, handle() {} });`;

test('the document is valid OpenAPI 3.1, and says how each type travels', async () => {
  const { json } = await (await withApi(API)).get('/api/openapi.json', withCookie('editor'));
  const validator = new Validator();
  expect([await validator.validate(structuredClone(json)), validator.version]).toEqual([{ valid: true }, '3.1']);
  expect(() => validator.resolveRefs()).not.toThrow();
  const { get, put } = json.paths['/things/{id}/{extra}'];
  expect(get.parameters).toMatchObject([
    { name: 'id', in: 'path', schema: { type: 'string' } },
    { name: 'extra', in: 'path' },
    { name: 'at', in: 'query', required: false, schema: { format: 'date-time' } },
    { name: 'size' },
    { name: 'to', style: 'deepObject' },
  ]);
  expect(json.paths['/things/{id}/{extra}'].delete).toMatchObject({
    parameters: [{ name: 'id', schema: { type: 'integer' } }, { name: 'extra' }, { schema: { enum: ['5'] } }],
    responses: { 200: {}, 204: {} },
  });
  expect(Object.keys(put.requestBody.content['application/json'].schema.properties)).toEqual(['at', 'size', 'to']);
  expect(Object.keys(put.responses)).toEqual(['200', '422', '423', '429', 'default']);
  expect(json.paths['/api/notes/either'].get.parameters).toMatchObject([
    { name: 'kind', required: true },
    { name: 'n', required: false },
  ]);
  expect(json.paths['/api/notes/upload'].post).toMatchObject({
    requestBody: { content: { 'multipart/form-data': {} } },
    responses: { 200: { content: { 'application/octet-stream': {} } }, 401: {} },
    security: [{ session: [] }],
  });
  const ids = Object.values(json.paths).flatMap((methods) =>
    Object.values(methods).map(({ operationId }) => operationId),
  );
  expect(new Set(ids).size).toBe(ids.length);
});

test('the document and the page show only what the caller may call', async () => {
  const app = await withApi(API);
  for (const url of ['/api/openapi.json', '/api/docs']) {
    const seen = async (request) => {
      const { text } = await app.get(url, request);
      return ['notes/open', 'notes/upload', 'notes/edit', 'editorsField', 'inner']
        .filter((name) => text.includes(name))
        .join();
    };
    expect(await Promise.all([withCookie('editor'), withKey('editor'), withCookie('plain'), {}].map(seen))).toEqual([
      'notes/open,notes/upload,notes/edit,editorsField',
      'notes/open,notes/edit,editorsField',
      'notes/open,notes/upload',
      'notes/open',
    ]);
  }
  expect((await app.get('/api/docs')).text).not.toMatch(/<script|stylesheet|https?:/);
  const closed = await withApi(API, { config: { endpoints: { docs: false } } });
  expect([(await closed.get('/api/docs')).status, (await closed.get('/api/openapi.json')).status]).toEqual([404, 404]);
});

test('keelson routes lists every route with its access, and fails on a conflict', async () => {
  const page = (path) => apiFile(`export default k.page({ path: '${path}', render: () => '' });`);
  const { stdout } = await keelson(installedApp({ 'api/notes.ts': apiFile(API), 'pages/home.ts': page('/') }), [
    'routes',
  ]);
  expect(stdout.split('\n').map((line) => line.split(/ {2,}/).join(' | '))).toEqual(
    expect.arrayContaining([
      'GET | / | anyone | pages/home.ts (default)',
      'GET | /api/docs | anyone | Keelson',
      'GET POST | /api/notes/edit | group editor; CSRF token with a session | api/notes.ts (edit)',
      'GET POST | /api/notes/inner | internal | api/notes.ts (inner)',
      'POST | /api/notes/upload | login; no API key; CSRF token with a session | api/notes.ts (upload)',
    ]),
  );
  expect(
    await keelson(installedApp({ 'api/notes.ts': apiFile(API), 'pages/a.ts': page('/api/notes/open') }), ['routes']),
  ).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('api/notes.ts (open) and pages/a.ts (default) both answer GET'),
  });
});

test("keelson routes --own lists the app's routes alone, its screens among them", async () => {
  const root = installedApp({
    'config/config.ts': 'export default {};',
    'api/ping.ts': apiFile('export default endpoint({ handle() {} });'),
    'admin/sales.ts': apiFile(
      "export const sales = k.adminScreen({ path: '/admin/sales', right: 'admin.sales', title: 'Sales', render: () => '' });",
    ),
  });
  const routes = JSON.parse((await keelson(root, ['routes', '--own', '--json'])).stdout);
  expect(routes.map(({ path, source }) => `${path} ${source}`)).toEqual([
    '/admin/sales admin/sales.ts (sales)',
    '/api/ping api/ping.ts (default)',
  ]);
});
