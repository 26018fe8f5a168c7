import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  appFolder,
  BARE_CONFIG,
  exporting,
  installedApp,
  openApp,
  tempFolder,
  testApp,
  writeFiles,
} from '../../test/support/apps.ts';
import { startKeelson, startScript } from '../../test/support/processes.ts';
import { ChannelManager, define, inject } from '../index.ts';

const CONFIG = {
  'config/config.ts': exporting({
    ...BARE_CONFIG,
    logging: { channels: { work: { type: 'file', path: 'logs/work.log', level: 'info' } } },
  }),
};
const ENDPOINT = {
  'api/log.ts': `import { endpoint, inject, LogService, z } from 'keelson';
    export default endpoint({ input: z.object({ line: z.string() }), handle: ({ input }) => {
      inject(LogService).debug('work', 'below the level');
      inject(LogService).info('work', input.line);
    } });`,
};
const messagesIn = (path) =>
  readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line).message);

test('a server and a worker write one log across rotations, and every line appears once', async () => {
  const root = installedApp({ ...CONFIG, ...ENDPOINT });
  const log = join(root, 'logs', 'work.log');
  const url = await startKeelson(root, ['serve']).url();
  const worker = startScript(
    root,
    `const { existsSync } = await import('node:fs');
    let count = 0;
    while (!existsSync('stop') && count < 1e5) {
      k.inject(k.LogService).info('work', 'worker ' + count++, { padding: 'x'.repeat(5000) });
      await new Promise((done) => setTimeout(done));
    }
    console.log(count);`,
  );
  const sent = [];
  for (let rotation = 0; rotation < 4; rotation++) {
    await expect.poll(() => existsSync(log) && readFileSync(log, 'utf8').includes('worker')).toBe(true);
    const lines = Array.from({ length: 30 }, (_, index) => `server ${rotation}.${index}`);
    sent.push(...lines);
    const requests = lines.map((line) => fetch(`${url}/api/log?line=${line}`));
    await requests[10];
    renameSync(log, `${log}.${rotation}`);
    await Promise.all(requests);
  }
  writeFileSync(join(root, 'stop'), '');
  const count = Number((await worker.done).stdout);

  const written = readdirSync(join(root, 'logs')).flatMap((file) => messagesIn(join(root, 'logs', file)));
  expect(written.sort()).toEqual([...sent, ...Array.from({ length: count }, (_, index) => `worker ${index}`)].sort());
});

test('when the file cannot be written, requests succeed with one warning, and the file is used again once it can be', async () => {
  const stderr = vi.spyOn(console, 'error').mockImplementation(() => {});
  const root = appFolder({ ...CONFIG, ...ENDPOINT, logs: 'a file where the folder should be' });
  // A test app would keep the lines from the file.
  const app = await testApp({}, { root, overrides: [define(ChannelManager, () => new ChannelManager())] });
  for (const line of ['one', 'two']) expect((await app.get(`/api/log?line=${line}`)).status).toBe(204);
  expect(stderr.mock.calls.map(([, line]) => JSON.parse(line).message)).toEqual([
    expect.stringMatching(/^The log cannot be written.*work\.log/),
    'one',
    'two',
  ]);

  rmSync(join(root, 'logs'));
  await app.get('/api/log?line=three');
  expect(messagesIn(join(root, 'logs', 'work.log'))).toEqual(['three']);
});

test('a daily log starts a file each day, and removes only its own old ones', async () => {
  const others = ['app-notes.log', 'other-2031-03-01.log'];
  const folder = writeFiles(
    tempFolder(),
    Object.fromEntries(['app-2031-03-01.log', 'app-2031-03-08.log', ...others].map((file) => [file, ''])),
  );
  const daily = { type: 'file', path: join(folder, 'app.log'), rotate: 'daily', keep_days: 2 };
  const app = await openApp({}, { config: { logging: { channels: { daily } } } });
  const logger = app.run(() => inject(ChannelManager).get('daily'));
  onTestFinished(() => vi.useRealTimers());
  for (const time of ['2031-03-09T23:59:59Z', '2031-03-10T00:00:00Z']) {
    vi.setSystemTime(time);
    logger.debug(time);
  }
  expect(readdirSync(folder).sort()).toEqual([
    'app-2031-03-08.log',
    'app-2031-03-09.log',
    'app-2031-03-10.log',
    ...others,
  ]);
  expect(messagesIn(join(folder, 'app-2031-03-10.log'))).toEqual(['2031-03-10T00:00:00Z']);
});
