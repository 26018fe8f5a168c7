import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CHECKOUT, tempFolder } from './support/apps.ts';
import { emptyDatabase, onEachDatabase } from './support/databases.ts';
import { serveStaffedExample } from './support/example.ts';
import { keelson, start, startNode } from './support/processes.ts';
import { IS_THOROUGH } from './support/thorough.ts';

test("a client that openapi-typescript makes from the example's document compiles, and works", async () => {
  const { url, staff } = await serveStaffedExample();
  const document = await (await fetch(`${url}/api/openapi.json`, { headers: staff })).json();
  expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });

  const folder = tempFolder();
  cpSync(join(CHECKOUT, 'test/generator'), folder, { recursive: true });
  writeFileSync(join(folder, 'api.json'), JSON.stringify(document));
  const installing = start('npm', ['ci', '--prefer-offline', '--no-audit'], {
    cwd: folder,
    shell: process.platform === 'win32',
  });
  expect(await installing.done).toMatchObject({ code: 0 });
  const steps = [
    ['node_modules/openapi-typescript/bin/cli.js', 'api.json', '-o', 'api.d.ts'],
    [
      'node_modules/typescript/bin/tsc',
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      '--skipLibCheck',
      'use-api.ts',
    ],
  ];
  for (const args of steps) {
    const { code, stdout, stderr } = await startNode(folder, args).done;
    expect(code, stdout + stderr).toBe(0);
  }
  const { stdout } = await startNode(folder, ['use-api.js', url, staff.authorization]).done;
  expect(JSON.parse(stdout)).toEqual(['25.00', 'string', 'sold_out', 201, 'wood', 0, 0]);
});

const ODD = [
  '',
  ' ',
  '0',
  '1',
  '2',
  '-1',
  '1e999',
  '1.5',
  '2147483648',
  '99999999999999999999',
  'true',
  'null',
  '\0',
  '\ud800',
  '%',
  "'",
  '[]',
  'a'.repeat(600),
];
const scalar = fc.oneof(
  fc.constantFrom(...ODD),
  fc.constantFrom(null, true, 0, 1, 2, -1, 2 ** 31, 1e308),
  fc.string({ unit: 'binary' }),
);
const wellFormed = (value) => String(value).toWellFormed();

/** Input that passes, so that a change to one of its fields gets as far as the handler. */
const GOOD = {
  id: 1,
  name: 'Oar',
  price: '1.50',
  stock: 5,
  productId: 1,
  product: 1,
  call: 'stock',
  path: 'stock/level',
  q: 'a',
  lang: 'de',
  do: 'yes',
  email: 'a@example.com',
  delivery: 'post',
  terms: 'on',
};
const NAMES = [
  ...Object.keys(GOOD),
  'quantity',
  'donation',
  'wanted_by',
  '_form',
  '_exact',
  'remark',
  'cursor',
  'page',
  'perPage',
  'order',
  'photo',
  'token',
  'constructor',
];
const NESTED = [
  'filter[name]',
  'filter[id][gt]',
  'filter[name][contains]',
  'filter[name][in][]',
  'filter[id][ignoreCase]',
  'name[]',
  'name[a]',
];

const randomRequest = fc.record({
  changes: fc.dictionary(
    fc.constantFrom(...NAMES, ...NESTED),
    fc.oneof({ weight: 5, arbitrary: scalar }, { weight: 1, arbitrary: fc.jsonValue({ maxDepth: 2 }) }),
    { maxKeys: 2 },
  ),
  way: fc.constantFrom('query', 'json', 'json', 'form', 'multipart', 'bytes'),
  bytes: fc.uint8Array(),
  type: fc.constantFrom(
    'application/json',
    'application/x-www-form-urlencoded',
    'multipart/form-data; boundary=a',
    'text/plain',
    ';',
    'application/json; charset=x',
  ),
  headers: fc.dictionary(
    fc.constantFrom('range', 'if-range', 'if-none-match', 'accept', 'cookie', 'origin', 'content-encoding'),
    fc.constantFrom('bytes=5-', 'text/html', '%', 'a=%', '*'),
    { maxKeys: 1 },
  ),
  isStaff: fc.constantFrom(true, true, true, false),
});

function send({ url, staff }, method, path, { changes, way, bytes, type, headers, isStaff }) {
  const { call, path: chosen, product, ...usual } = GOOD;
  const values = { ...(path === '/api/till' ? { call, product } : { ...usual, product, path: chosen }), ...changes };
  // The API's orders use up the first product.
  if (path === '/products/:id' && !('id' in changes)) values.id = 2;
  const pairs = Object.entries(values).map(([name, value]) => [
    name,
    typeof value === 'object' ? JSON.stringify(value) : wellFormed(value),
  ]);
  const form = new FormData();
  for (const pair of [...pairs, ['photo', new File([bytes], 'a.jpg', { type: 'image/jpeg' })]]) form.append(...pair);
  const bodies = {
    json: new Blob([JSON.stringify(values)], { type: 'application/json' }),
    form: new URLSearchParams(pairs),
    multipart: form,
    bytes: new Blob([bytes], { type }),
  };
  const body = method === 'GET' ? undefined : bodies[way];
  const filled = path.replace(/:(\w+)/g, (_, name) => encodeURIComponent(new URLSearchParams(pairs).get(name)));
  return fetch(`${url}${filled}${body ? '' : `?${new URLSearchParams(pairs)}`}`, {
    method,
    body,
    redirect: 'manual',
    headers: { ...headers, ...(isStaff && staff) },
  });
}

onEachDatabase('the example app', ({ driver, database }) => {
  test('random requests to every route never give a 500', async () => {
    const env = { DATABASE_URL: await emptyDatabase(database), LOG_LEVEL: 'error' };
    const { root, server, ...shop } = await serveStaffedExample(env);
    const routes = JSON.parse((await keelson(root, ['routes', '--json'], env)).stdout);
    const targets = routes
      // Those of accounts, files and the dashboard have a test of this kind of their own.
      .filter(({ rules, source }) => rules?.public !== false && !/^(?:accounts:|files:|admin[:/])/.test(source))
      .flatMap(({ methods, path }) => methods.map((method) => [method, path.split('?')[0]]));
    const succeeded = new Set();
    // What deletes comes last, so that the others still find their rows; and what creates comes first.
    const rank = ([method]) => ['POST', 'PUT', 'PATCH', 'GET', 'DELETE'].indexOf(method);
    for (const [method, path] of targets.toSorted((a, b) => rank(a) - rank(b))) {
      const property = fc.asyncProperty(randomRequest, async (request) => {
        const answer = await send(shop, method, path, request);
        await answer.arrayBuffer();
        expect(answer.status, `${method} ${path}\n${server.output.stdout}`).toBeLessThan(500);
        if (answer.status < 400) succeeded.add(`${method} ${path}`);
      });
      await fc.assert(property, {
        seed: Number(process.env.TEST_SEED ?? 1),
        numRuns: Number(process.env.TEST_RUNS ?? (IS_THOROUGH || driver === 'sqlite' ? 60 : 20)),
      });
    }
    expect(targets.map((target) => target.join(' ')).filter((target) => !succeeded.has(target))).toEqual([]);
  });
});
