import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT, installedApp, tablesMigration, tempFolder, writeFiles } from '../../test/support/apps.ts';
import { keelson } from '../../test/support/processes.ts';

const read = (...path) => readFileSync(join(...path), 'utf8');

test('new makes an app with fresh keys that depends on the folder it came from', async () => {
  const parent = tempFolder();
  mkdirSync(join(parent, 'b'));
  for (const dir of ['My Shöp', 'b'])
    expect(await keelson(parent, ['new', dir, '--no-install'])).toMatchObject({ code: 0 });
  const root = join(parent, 'My Shöp');

  expect(readdirSync(root)).toEqual(
    expect.arrayContaining(['README.md', 'tsconfig.json', '.gitignore', '.env', 'tests']),
  );
  expect(JSON.parse(read(root, 'package.json'))).toMatchObject({
    name: 'my-shop',
    dependencies: { keelson: `file:${CHECKOUT}` },
    allowScripts: { 'better-sqlite3': true, esbuild: true },
  });
  expect(read(root, '.env.local')).not.toContain('DEBUG');
  expect(read(root, '.gitignore')).toContain('.env.local');
  expect(statSync(join(root, '.env.local')).mode & 0o077).toBe(0);
  const keys = ['My Shöp', 'b'].flatMap((dir) => read(parent, dir, '.env.local').match(/(?<=_KEY=)[\w-]{43}$/gm));
  expect(new Set(keys).size).toBe(4);
});

test('new leaves a folder with files in it alone', async () => {
  const root = writeFiles(tempFolder(), { 'README.md': 'mine' });
  expect(await keelson(root, ['new', '.'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('is not an empty folder'),
  });
  expect([readdirSync(root), read(root, 'README.md')]).toEqual([['README.md'], 'mine']);
});

test('config:show says where each value came from, and masks secrets', async () => {
  const root = installedApp({
    'config/config.ts': `import { env } from 'keelson';
      export default { app: { name: process.env.NAME }, pay: { stripe_key: 'hidden-1', neutral: env('PAY_TOKEN'), hook: 'smtp://a@b:hidden 3@b/', list: [{ key: 'hidden-7' }], unit: env('UNIT') } };`,
    'config/auth/service.ts': "export default { login: 'hidden-4' };",
    '.env': 'NAME=Shop\nUNIT=cent\nHOST=localhost',
    '.env.local': 'PAY_TOKEN=hidden-2\nHMAC_KEY=hidden-5\nDATABASE_URL=postgres://ann:hidden%406@db/shop',
  });
  const { stdout } = await keelson(root, ['config:show']);
  expect(stdout).toMatch(/^app.name +"Shop" +config\/config.ts$/m);
  expect(stdout).toMatch(/^server.host +"localhost" +HOST in .env$/m);
  expect(stdout).toMatch(/^server.port +0 +PORT in the environment$/m);
  expect(stdout).toMatch(/^app.debug +false +default$/m);
  expect(stdout).toMatch(/^pay.unit +"cent" +config\/config.ts, from UNIT in .env$/m);
  expect(stdout).not.toContain('hidden');
  expect(JSON.parse((await keelson(root, ['config:show', 'database.password', '--json'])).stdout)).toEqual([
    { key: 'database.password', value: '[redacted]', origin: 'DATABASE_URL in .env.local' },
  ]);
});

test('db:make, db:status, db:migrate and db:types work together', async () => {
  const root = installedApp(
    tablesMigration({ notes: [{ name: 'kind', type: 'enum', values: ['a', 'b'], null: true }] }),
  );
  const run = async (...args) => (await keelson(tempFolder(), ['--root', root, ...args])).stdout;
  const made = [await run('db:make', 'createTags'), await run('db:make', '../add', 'Ärger')];
  expect(made.toSorted()).toEqual([
    expect.stringMatching(/^Made migrations\/\d{4}_\d\d_\d\d_\d{6}_create_tags.ts\n$/),
    expect.stringMatching(/^Made migrations\/[\d_]+_add_arger.ts\n$/),
  ]);
  expect((await run('db:status')).match(/^pending /gm)).toHaveLength(3);
  expect((await run('db:migrate')).match(/^Migrating /gm)).toHaveLength(3);
  expect(await run('db:migrate')).toBe('Nothing to migrate.\n');
  expect(JSON.parse(await run('db:status', '--json'))).toMatchObject(
    new Array(3).fill({ state: 'executed', batch: 1 }),
  );
  await run('db:types');
  expect(read(root, 'entities/tables.d.ts')).toContain("kind?: 'a' | 'b' | null;");
});

test('a failure is one clear message and exit code 1', async () => {
  const outside = tempFolder();
  expect(await keelson(outside, ['db:migrate'])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/^Error \[config_file_missing\]: config\/config.ts does not exist in [^\n]*\n$/),
  });
  expect(existsSync(join(outside, 'storage'))).toBe(false);
  expect(await keelson(outside, ['db:migrat'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Did you mean db:migrate?'),
  });
});

test("test fails when one of the app's tests does", async () => {
  const root = installedApp({
    'tests/a.test.ts': "import { test } from 'node:test'; test('a', () => { throw new Error('red'); });",
  });
  expect(await keelson(root, ['test'])).toMatchObject({ code: 1, stdout: expect.stringContaining('red') });
});

test("the command hands over to the app's own copy of Keelson", async () => {
  const root = writeFiles(tempFolder(), {
    'node_modules/keelson/package.json': '{}',
    'node_modules/keelson/bin/x': '',
  });
  writeFileSync(join(root, 'node_modules/keelson/bin/keelson.js'), "console.log('own', process.argv[2]);");
  expect((await keelson(root, ['db:status'])).stdout).toBe('own db:status\n');
});
