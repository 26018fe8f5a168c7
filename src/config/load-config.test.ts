import { expect, onTestFinished, test } from 'vitest';
import { appFolder, exporting, openApp } from '../../test/support/apps.ts';
import { ConfigBuilder, ConfigService, inject, TaskRunner } from '../index.ts';

const configOf = async (files, options) => (await openApp(files, options)).run(() => inject(ConfigService));
const withConfig = (settings, options) => configOf({ 'config/config.ts': exporting(settings) }, options);

test('ConfigBuilder merges maps deeply, replaces lists, and skips optional files', async () => {
  const builder = new ConfigBuilder(
    appFolder({
      '.env': 'WHO=dotenv',
      'config/a.ts': exporting({ db: { host: 'a', port: 1 }, list: [1, 2], gone: { x: 1 } }),
      'config/b.ts':
        "import { env } from 'keelson'; export default { db: { host: env('WHO'), port: undefined }, list: [3], gone: null };",
    }),
  );
  const merged = await builder.buildConfig(['/config/a.ts', '?/config/none.ts', 'config/b.ts']);
  expect(merged).toEqual({ db: { host: 'dotenv', port: 1 }, list: [3], gone: null });

  builder.mergeConfigOnTop(JSON.parse('{ "db": { "port": 2 }, "__proto__": { "polluted": true } }'));
  expect(builder.getConfig().db).toEqual({ host: 'dotenv', port: 2 });
  expect([merged.db.port, {}.polluted]).toEqual([1, undefined]);
  expect(await builder.loadConfigFile('/config/a.ts')).toMatchObject({ list: [1, 2] });
  await expect(builder.loadConfigFile('/config/none.ts')).rejects.toThrow('config/none.ts does not exist');
});

test('the layers are defaults, config.ts, config_local.ts, then variables', async () => {
  const config = await configOf({
    'config/config.ts': exporting({ app: { name: 'main' }, server: { host: 'main', port: 1 } }),
    'config/config_local.ts': exporting({ server: { host: 'local', port: 2 } }),
    '.env': 'PORT=3',
  });
  const paths = ['app.timezone', 'app.name', 'server.host', 'server.port'];
  expect(paths.map((path) => [config.get(path), config.originOf(path)])).toEqual([
    ['UTC', 'default'],
    ['main', 'config/config.ts'],
    ['local', 'config/config_local.ts'],
    [3, 'PORT in .env'],
  ]);
});

test('TaskRunner builds from another set of files, over the defaults', async () => {
  const files = { 'config/config.ts': exporting({ unused: 1 }), 'config/other.json': '{ "app": { "name": "other" } }' };
  const runner = new TaskRunner(appFolder(files));
  runner.setConfigFiles(['/config/other.json', '?/config/none.ts']);
  const app = await runner.build();
  onTestFinished(() => app.close());
  const config = app.run(() => inject(ConfigService));
  expect([config.get('app.name'), config.get('server.port'), config.has('unused')]).toEqual(['other', 3000, false]);
});

test('get follows a dotted path, and names the nearest key for one that is not set', async () => {
  const config = await withConfig({ shop: { currency: 'EUR', zero: 0, none: null, sizes: ['s', 'm'] } });
  expect(['shop.currency', 'shop.zero', 'shop.none', 'shop.sizes.1'].map((path) => config.get(path))).toEqual([
    'EUR',
    0,
    null,
    'm',
  ]);
  expect(config.get().shop).toBe(config.get('shop'));
  expect([config.get('shop.tax', 19), config.get('shop.tax', undefined)]).toEqual([19, undefined]);
  expect(() => config.get('shop.curency')).toThrow('Did you mean "shop.currency"?');
  expect(() => config.get('shop.constructor')).toThrow('does not exist');
  expect(() => config.get('shop.sizes').push('l')).toThrow(TypeError);
});

test('auth files are settings under auth', async () => {
  const config = await configOf({
    'config/auth/postmark.ts': "import { env } from 'keelson'; export default { id: env('POSTMARK') };",
    '.env.local': 'POSTMARK=abc',
  });
  expect([config.get('auth.postmark.id'), config.originOf('auth.postmark.id')]).toEqual([
    'abc',
    'config/auth/postmark.ts',
  ]);
});

test.each([
  [{ database: { hots: 'x' } }, 'database.hots (config/config.ts): "hots" is not a known key. Did you mean "host"?'],
  [{ database: { user: 'x' } }, 'Did you mean "username"?'],
  [{ server: { bodyLimit: 1 } }, 'Did you mean "body_limit"?'],
  [
    { databse: { host: 'x' } },
    'databse (config/config.ts): "databse" is not a known section. Did you mean "database"?',
  ],
  [{ Server: { port: 1 } }, 'Did you mean "server"?'],
  [{ log: { level: 'info' } }, 'Did you mean "logging"?'],
  [{ server: { port: 'eighty' } }, 'server.port (config/config.ts): Expected a whole number from 0 to 65535.'],
  [{ 'server.port': 80 }, 'Write it as server: { port: … }'],
  [{ debug: true }, 'Write it as app: { debug: … }'],
  [{ logging: { channels: { a: { type: 'file', path: 'a', keep_days: 3 } } } }, "needs rotate: 'daily'"],
  [{ server: 80 }, 'server (config/config.ts): Invalid input: expected object'],
  [{ app: { timezone: 'Mars/Base' } }, 'app.timezone (config/config.ts): Expected a time zone'],
  [{ logging: { level: 'warn' } }, 'Did you mean "warning"?'],
  [
    { logging: { channels: { a: { type: 'file', path: 'a', levl: 'info' } } } },
    'logging.channels.a.levl (config/config.ts): "levl"',
  ],
  [
    { logging: { channels: { a: { type: 'flie' } } } },
    "logging.channels.a.type (config/config.ts): Expected 'file' or",
  ],
  [{ logging: { channels: { a: 5 } } }, 'logging.channels.a (config/config.ts): Expected a container id'],
])('%j is refused at start', async (settings, message) => {
  await expect(withConfig(settings)).rejects.toThrow(message);
});

test('an auth file in PHP is no reason to use the default database', async () => {
  const files = { 'config/auth/db_config.main.php': '<?php return [];' };
  await expect(openApp(files)).rejects.toThrow('db_config.main.php is not read');
  const app = await openApp(files, { env: { DATABASE_URL: 'sqlite:storage/app.db' } });
  expect(app.run(() => inject(ConfigService).get('database.driver'))).toBe('sqlite');
});

test('all faults are listed together, each with its own source', async () => {
  const files = { 'config/config_local.ts': exporting({ app: { debgu: true } }), '.env': 'PORT=99999' };
  await expect(configOf(files)).rejects.toThrow(
    /^app.debgu \(config\/config_local.ts\).*\nserver.port \(PORT in .env\)/,
  );
});

test("sections of the app's own may have names close to the framework's", async () => {
  const own = { api: { name: 'v1', version: 2 }, servers: { eu: 'a' }, main: { menu: [] } };
  expect((await withConfig(own)).get()).toMatchObject(own);
});

test('a config file that is missing, exports nothing or throws is named', async () => {
  await expect(configOf({ 'config/config.ts': null })).rejects.toMatchObject({ code: 'config_file_missing' });
  await expect(configOf({ 'config/config.ts': 'export const a = 1;' })).rejects.toThrow('config/config.ts must export');
  await expect(configOf({ 'config/config.ts': 'oops();' })).rejects.toThrow(
    'config/config.ts could not be loaded: oops',
  );
  await expect(configOf({ 'config/config.ts': 'const a = {}; a.a = a; export default a;' })).rejects.toThrow(
    'nests deeper',
  );
});
