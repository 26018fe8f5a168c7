import { expect, test } from 'vitest';
import { exporting, openApp } from '../../test/support/apps.ts';
import { ConfigService, env, inject } from '../index.ts';

const LAYERS = {
  '.env': 'A=env\nB=env\nC=env\nD=env\nE=env',
  '.env.local': 'B=local\nC=local\nD=local\nE=local',
  '.env.staging': 'C=staging\nD=staging\nE=staging',
  '.env.staging.local': 'D=staging.local\nE=staging.local',
  '.env.test': 'C=test',
};
const read = (app) => app.run(() => [...'ABCDE'].map((name) => env(name)));

test('each layer wins over those before, and the real environment over all', async () => {
  const app = await openApp(LAYERS, { env: { APP_ENV: 'staging', E: 'real' } });
  expect(read(app)).toEqual(['env', 'local', 'staging', 'staging.local', 'real']);
  expect(process.env.A).toBeUndefined();
});

test('.env.local is skipped in the test environment', async () => {
  expect(read(await openApp(LAYERS, { env: { APP_ENV: 'test' } }))).toEqual(['env', 'env', 'test', 'env', 'env']);
});

test.each([
  [{}, {}, 'development'],
  [{}, { NODE_ENV: 'production' }, 'production'],
  [{ '.env': 'APP_ENV=Staging' }, { NODE_ENV: 'production' }, 'staging'],
  [{ '.env': 'APP_ENV=a', '.env.local': 'APP_ENV=b' }, {}, 'b'],
  [{ '.env.local': 'APP_ENV=b' }, { APP_ENV: 'c' }, 'c'],
])('APP_ENV from %j and %j is %s', async (files, variables, name) => {
  const app = await openApp({ ...files, [`.env.${name}`]: 'FOUND=yes' }, { env: variables });
  expect(app.run(() => [inject(ConfigService).get('app.env'), env('FOUND')])).toEqual([name, 'yes']);
});

test('APP_ENV cannot lead out of the folder, and a file has a limit', async () => {
  await expect(openApp({}, { env: { APP_ENV: '../x' } })).rejects.toThrow('APP_ENV must be one word');
  await expect(openApp({ '.env': `A=${'x'.repeat(2 ** 20)}` })).rejects.toThrow(
    '.env could not be read: it is larger than 1 MiB',
  );
});

test('env() converts four words and nothing else', async () => {
  const given = { a: 'true', b: '(FALSE)', c: 'Null', d: '(empty)', e: '42', f: '', g: 'truely', h: '(true' };
  const app = await openApp({}, { env: given });
  expect(app.run(() => Object.keys(given).map((name) => env(name, 'fallback')))).toEqual([
    true,
    false,
    null,
    '',
    '42',
    '',
    'truely',
    '(true',
  ]);
  expect(app.run(() => [env('missing'), env('missing', 5)])).toEqual([undefined, 5]);
});

test('two apps on one folder each read their own environment, also when they start together', async () => {
  const config = "import { env } from 'keelson'; await new Promise(setImmediate); export default { own: env('OWN') };";
  const { root } = await openApp({ 'config/config.ts': config });
  const apps = await Promise.all(['a', 'b'].map((OWN) => openApp({}, { root, env: { OWN } })));
  expect(apps.map((app) => app.run(() => inject(ConfigService).get('own')))).toEqual(['a', 'b']);
});

test.each([
  ['true', true],
  ['1', true],
  ['off', false],
  ['express:*', false],
])('DEBUG=%s sets debug mode to %s', async (DEBUG, debug) => {
  const app = await openApp({ 'config/config.ts': exporting({}) }, { env: { DEBUG } });
  expect(app.run(() => inject(ConfigService).get('app.debug'))).toBe(debug);
});
