import { expect, test } from 'vitest';
import { apiFile, formOf, withApi, withKey } from '../../../test/support/api.ts';
import { SAVED_AS } from '../../../test/support/encodings.ts';
import { Request } from '../../index.ts';

const open = (more = {}) => ({ permissions: [], output: { got: { type: 'any' } }, ...more });
const withManifest = (methods, module = 'export const run = (got) => ({ got });', files = {}) =>
  withApi('', {
    files: {
      'config/modules.json':
        typeof methods === 'object' && !Buffer.isBuffer(methods) ? JSON.stringify({ shop: methods }, null, 2) : methods,
      'api/modules/shop.ts': apiFile(module),
      ...files,
    },
  });

/** Each type with a value as JSON, the same as text, and a value that it refuses. */
const TYPES = {
  any: ['x', 'x', undefined],
  id: [0, '0', -1],
  int: [-5, '-5', 1.5],
  float: [1.5, '1.5', 'x'],
  text: ['007', '007', 7],
  string: ['', '', null],
  'digest(4)': ['0aF9', '0aF9', '0aFg'],
  mail: ['a@example.com', 'a@example.com', 'a@'],
  bool: [false, 'false', 0],
  boolean: [true, '1', 'true'],
  'varchar(2, 3)': ['abc', 'abc', 'abcd'],
  array: [[1, 'a'], '[1,"a"]', {}],
  'array<text>': [['[a'], '[a', [1]],
  'array<array<id>>': [[[1], []], '[[1],[]]', [[-1]]],
  'multiple(3)': [6, '6', 7],
};

test("every type, the app's own too, takes JSON and text, and refuses what does not fit", async () => {
  const each = (pick) =>
    Object.fromEntries(Object.entries(TYPES).map(([type, values], index) => [`p${index}`, pick(values, type)]));
  const checker =
    'export const own = k.define(k.Checker, () => new (class extends k.Checker { multiple(n) { return z.int().multipleOf(n); } })());';
  const app = await withManifest({ 'POST::run': open({ parameters: each((_, type) => ({ type })) }) }, undefined, {
    'definitions/a.ts': apiFile(checker),
  });
  const good = each(([value]) => value);
  expect((await app.post('/api/shop/run', good)).json).toEqual({ got: good });
  expect(
    (await app.request('POST', '/api', { form: { path: '/shop/run/', ...each(([, text]) => text) } })).json,
  ).toEqual({ got: good });
  const { errors } = (
    await app.post(
      '/api/shop/run',
      each(([, , bad]) => bad),
    )
  ).json;
  expect(Object.keys(errors).map((path) => path.split('.')[0])).toEqual(Object.keys(good));
});

test('any one permission suffices, and a list needs all of its members', async () => {
  const app = await withManifest({
    'GET::run': open({ permissions: ['nobody', ['write', 'publish']] }),
    'PUT::run': open({ permissions: ['editor', 'publish'] }),
  });
  const statuses = (method) =>
    Promise.all(
      [{}, ...['plain', 'editor', 'chief'].map(withKey)].map(
        async (request) => (await app.request(method, '/api/shop/run', request)).status,
      ),
    );
  expect([await statuses('GET'), await statuses('PUT')]).toEqual([
    [401, 403, 403, 200],
    [401, 403, 200, 200],
  ]);
});

test('a class has a method for each HTTP method, hooks, uploads and downloads', async () => {
  const download = { permissions: [], options: { download: 'true' } };
  const parameters = { file: { type: 'FILE' }, note: { type: 'text', optional: 'true', default: 'none' } };
  const app = await withManifest(
    {
      'GET::file': download,
      'PATCH::file': open({ parameters }),
      'GET::old': download,
      'GET::secret': open({ options: { access: { public: false } } }),
    },
    `export class Shop {
      log = [];
      before() { this.log = ['before']; }
      after({ response }) { response.header('x-log', this.log); }
      GET_file() { return new File(['a'], 'a.txt'); }
      async file({ file, note }) { this.log.push('file'); return { got: [await file.text(), note] }; }
      old() { return { headers: { 'Content-Type': 'text/csv' }, body: 'a,b' }; }
      secret() { return { got: 1 }; }
    }`,
  );
  const patched = await app.request('PATCH', '/api/', {
    form: formOf({ file: new File(['hi'], 'a'), path: 'shop/file' }),
  });
  expect([patched.json, patched.headers.get('x-log')]).toEqual([{ got: ['hi', 'none'] }, 'before,file']);
  const [file, old] = [await app.get('/api/shop/file'), await app.get('/api/shop/old')];
  expect([file.text, file.headers.get('content-disposition'), old.text, old.headers.get('content-type')]).toEqual([
    'a',
    'attachment; filename="a.txt"',
    'a,b',
    'text/csv',
  ]);
  for (const url of ['/api/shop/secret', '/api?path=shop/secret', '/api?path=shop/before', '/api', '/api?path[]=1'])
    expect((await app.get(url)).status, url).toBe(404);
  await app.run(async () => {
    expect((await new Request('shop/secret').dispatch()).get('got')).toBe(1);
    expect(await (await Request('shop/file', {}, 'GET').dispatch()).get('file').text()).toBe('a');
    const faults = await Promise.all(
      [Request('shop/none'), Request('shop/file'), Request('shop/file', {}, 'PATCH')].map((request) =>
        request.dispatch(),
      ),
    );
    expect(faults.map(({ error }) => [error.get(), error.status])).toEqual([
      ['not_found', 404],
      ['method_not_allowed', 405],
      ['validation_failed', 422],
    ]);
  });
});

test("the field that chooses a method is not that method's parameter of the same name", async () => {
  const app = await withManifest({ 'POST::run': open({ parameters: { path: { type: 'text', optional: true } } }) });
  const answers = [
    app.post('/api?path=shop/run'),
    app.post('/api', { path: 'shop/run' }),
    app.post('/api?path=shop/run', { path: 'own' }),
  ];
  expect((await Promise.all(answers)).map(({ json }) => json.got)).toEqual([{}, {}, { path: 'own' }]);
});

test('HEAD reaches a method of its own in both URL styles, and else that for GET', async () => {
  const app = await withManifest(
    { 'GET::run': open(), 'HEAD::run': open(), 'GET::only': open() },
    `const named = (name) => (_, { response }) => { response.header('x-by', name); return { got: 1 }; };
    export const [GET_run, HEAD_run, only] = ['get', 'head', 'only'].map(named);`,
  );
  const urls = ['/api/shop/run', '/api?path=shop/run', '/api/shop/only', '/api?path=shop/only'];
  const answers = await Promise.all(urls.map((url) => app.request('HEAD', url)));
  expect(answers.map(({ headers }) => headers.get('x-by'))).toEqual(['head', 'head', 'only', 'only']);
});

test('the file may be saved in any usual way', async () => {
  const text = JSON.stringify(
    { shop: { 'post::run': open({ options: [], parameters: { größe: { type: ' INT ', description: null } } }) } },
    null,
    2,
  );
  for (const save of Object.values(SAVED_AS))
    expect((await (await withManifest(save(text))).post('/api/shop/run', { größe: 1 })).json).toEqual({
      got: { größe: 1 },
    });
});

test.each([
  ['{\n"shop": {,}}', 'config/modules.json is not JSON: value expected at line 2, column 10.'],
  [
    '{"shop": {"GET::run": {"permissions": []},\n"GET::run": {"permissions": []}}}',
    'line 2, shop > GET::run: This key is there twice.',
  ],
  ['{"other": {"GET::run": {"permissions": []}}}', 'The file api/modules/other.ts does not exist.'],
  [{ 'GET::run': {} }, 'line 3, shop > GET::run > permissions: Expected a list of permissions.'],
  [
    { 'GET::run': { permissions: [], paramters: {} } },
    'line 5, shop > GET::run > paramters: "paramters" is not a known key. Did you mean "parameters"?',
  ],
  [{ 'GET::run': open({ permissions: ['admin', []] }) }, 'permissions: An empty entry would let anyone in'],
  [{ run: open() }, 'shop > run: Write an HTTP method'],
  [{ 'GET::runs': open() }, 'api/modules/shop.ts has no function runs. Did you mean "run"?'],
  [{ 'GET::toString': open() }, 'has no function toString'],
  [
    { 'GET::run': open({ parameters: { a: { type: 'array<flaot>' } } }) },
    'line 12, shop > GET::run > parameters > a > type: "flaot" is not known. Did you mean "float"?',
  ],
  [
    { 'GET::run': open({ output: { a: { type: 'varchar(9,1)' }, b: { type: 'array<' } } }) },
    /a > type: Write it as varchar.*\n.*b > type: "array<" is not written like/,
  ],
  [
    { 'GET::run': open({ options: { access: { logn: true } } }) },
    'shop > GET::run > options: The access of this method has no option "logn"',
  ],
])('a faulty manifest is reported at start, with the place: %j', async (methods, message) => {
  await expect(withManifest(methods)).rejects.toThrow(message);
});
