import { fork } from 'node:child_process';
import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import {
  BARE_CONFIG,
  CHECKOUT,
  exporting,
  installedApp,
  tablesMigration,
  writeFiles,
} from '../../test/support/apps.ts';
import { keelson, startKeelson } from '../../test/support/processes.ts';

const api = (handle) => ({
  'api/a.ts': `import { existsSync } from 'node:fs'; import { Database, endpoint, inject, z } from 'keelson';
    export default endpoint({ output: z.any(), handle: ${handle} });`,
});
const WAITING = api(`async () => {
  console.log('entered');
  while (!existsSync('go')) await new Promise((done) => setTimeout(done, 10));
  const rows = await inject(Database).query('select 1 as n');
  console.log('left');
  return rows;
}`);
const isRefused = (url) =>
  fetch(url).then(
    () => false,
    () => true,
  );

test('serve refuses pending migrations', async () => {
  const result = await keelson(installedApp(tablesMigration({ notes: [] })), ['serve']);
  expect(result).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/migrations_pending.*2026_01_01_000000_tables.*db:migrate/s),
  });
});

test('serve refuses missing or short keys in production, and starts with them', async () => {
  const root = installedApp();
  const key = 'k'.repeat(32);
  for (const [env, named] of [
    [{ APP_ENV: 'production' }, ': HMAC_KEY and CRYPT_KEY must be set'],
    [{ NODE_ENV: 'production', HMAC_KEY: key, CRYPT_KEY: 'short' }, ': CRYPT_KEY must be set'],
  ]) {
    expect(await keelson(root, ['serve'], env)).toMatchObject({ code: 1, stderr: expect.stringContaining(named) });
  }
  const url = await startKeelson(root, ['serve'], { APP_ENV: 'production', HMAC_KEY: key, CRYPT_KEY: key }).url();
  expect((await fetch(url)).status).toBe(404);
});

test('on SIGTERM serve takes no new connections, finishes open requests, and exits with 0', async () => {
  const root = installedApp(WAITING);
  const server = startKeelson(root, ['serve']);
  const url = await server.url();
  const gone = new AbortController();
  const open = fetch(`${url}/api/a`);
  fetch(`${url}/api/a`, gone).catch(() => {});
  await server.printed(/entered/, 2);
  gone.abort();

  server.child.kill('SIGTERM');
  await expect.poll(() => isRefused(url)).toBe(true);
  writeFiles(root, { go: '' });
  expect(await (await open).json()).toEqual([{ n: 1 }]);
  const { code, stdout } = await server.done;
  expect([code, stdout.match(/left/g).length, stdout.includes('cut off')]).toEqual([0, 2, false]);
});

test('a request that outlasts shutdown_timeout is cut off, with a warning', async () => {
  const root = installedApp({
    ...WAITING,
    'config/config.ts': exporting({ ...BARE_CONFIG, server: { shutdown_timeout: 0.2 } }),
  });
  const server = startKeelson(root, ['serve']);
  const refused = isRefused(`${await server.url()}/api/a`);
  await server.printed(/entered/);
  server.child.kill('SIGTERM');
  expect(await refused).toBe(true);
  expect((await server.done).stdout).toContain('have been cut off');
});

test('serve survives a forgotten await and a closed stdout', async () => {
  const server = startKeelson(installedApp(api("() => { Promise.reject(new Error('forgotten')); return 1; }")), [
    'serve',
  ]);
  const url = await server.url();
  await fetch(`${url}/api/a`);
  await server.printed(/"channel":"exception","message":"forgotten"/);
  server.child.stdout.destroy();
  for (let request = 0; request < 5; request++) expect((await fetch(`${url}/api/a`)).status).toBe(200);
});

test('dev migrates, serves, reloads on each change, and outlives a broken file', async () => {
  const root = installedApp({ ...tablesMigration({ notes: [] }), ...api("() => 'one'") });
  const dev = startKeelson(root, ['dev']);
  const answer = async (run) => (await fetch(`${await dev.url(run)}/api/a`)).json();
  expect(await answer(1)).toBe('one');
  expect(readFileSync(join(root, 'entities/tables.d.ts'), 'utf8')).toContain('notes: {');

  writeFiles(root, api('oops oops'));
  await dev.printed(/api\/a.ts could not be loaded[\s\S]*starts again when a file changes/);
  writeFiles(root, { '.a.swap': api("() => 'two'")['api/a.ts'] });
  renameSync(join(root, '.a.swap'), join(root, 'api/a.ts'));
  expect(await answer(2)).toBe('two');

  const file = (await keelson(root, ['db:make', 'create_tags'])).stdout.trim().replace('Made ', '');
  await dev.printed(/has no actions yet/);
  await dev.url(3);
  writeFiles(root, { [file]: readFileSync(join(root, file), 'utf8').replace('// {', '{') });
  const url = await dev.url(4);
  expect(readFileSync(join(root, 'entities/tables.d.ts'), 'utf8')).toContain('tags: {');

  dev.child.kill('SIGTERM');
  expect(await dev.done).toMatchObject({ code: 0 });
  expect(await isRefused(url)).toBe(true);
});

test('dev leaves a migration that destroys data to db:migrate, and points out a missing export', async () => {
  const fields = ['kept', 'unused'].map((name) => ({ name, type: 'int', null: true }));
  const file = (day, action) => ({
    [`migrations/2026_01_0${day}_000000_m.ts`]: exporting({ up: [{ table_name: 'notes', ...action }] }),
  });
  const root = installedApp({
    ...tablesMigration({ notes: fields }),
    ...file(2, { type: 'insert_row', values: { kept: 1 } }),
  });
  await keelson(root, ['db:migrate']);
  writeFiles(root, {
    ...file(3, { type: 'drop_column', name: 'unused' }),
    ...file(4, { type: 'drop_column', name: 'kept' }),
    'tasks/a.ts': "import { task } from 'keelson';\ntask({ run() {} });",
  });
  const dev = startKeelson(root, ['dev']);
  await dev.url();
  expect(dev.output.stdout).toMatch(
    /04_000000_m.ts, action 1: This drops notes.kept, with data in 1 row here. It waits/,
  );
  expect(dev.output.stdout).toContain('tasks/a.ts:2: This task() is not exported');
  const columns = () => readFileSync(join(root, 'entities/tables.d.ts'), 'utf8').match(/\w+(?=: number \| null)/g);
  expect(columns()).toEqual(['kept']);
  await keelson(root, ['db:migrate']);
  expect(columns()).toBeNull();
});

test("dev's server stops when it is let go of before it has loaded", async () => {
  const server = fork(join(CHECKOUT, 'dist/cli/dev-server.js'), {
    cwd: installedApp(),
    env: { ...process.env, PORT: '0' },
    execArgv: [],
    stdio: 'ignore',
  });
  onTestFinished(() => server.kill('SIGKILL'));
  server.disconnect();
  await expect.poll(() => server.exitCode).toBe(0);
});

test('a killed dev leaves no server behind', async () => {
  const dev = startKeelson(installedApp(), ['dev']);
  const url = await dev.url();
  dev.child.kill('SIGKILL');
  await expect.poll(() => isRefused(url)).toBe(true);
});

test('dev does not migrate a production database', async () => {
  const root = installedApp(tablesMigration({ notes: [] }));
  await startKeelson(root, ['dev'], { APP_ENV: 'production' }).printed(/refuses APP_ENV=production/);
  expect(existsSync(join(root, 'storage'))).toBe(false);
});
