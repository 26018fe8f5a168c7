import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, test, vi } from 'vitest';
import { CHECKOUT, tempFolder, writeFiles } from './support/apps.ts';
import { startNode } from './support/processes.ts';
import { provideServer, SERVERS } from './support/servers.js';

const checkLayers = (files) => startNode(CHECKOUT, ['scripts/check-layers.js', writeFiles(tempFolder(), files)]).done;

test.each([
  [{ 'kernel/a.ts': "import type { A } from '../http/index.ts';" }, 'http is not in a layer below kernel'],
  [{ 'api/a.ts': "export * from '../pages/index.ts';" }, 'pages is not in a layer below api'],
  [{ 'http/a.ts': "await import('../kernel/inject.ts');" }, 'go through kernel/index.ts'],
  [{ 'client/a.ts': "import '../kernel/index.ts';" }, 'client stands alone'],
  [{ 'utils/a.ts': '' }, 'utils belongs to no layer'],
  [
    { 'http/a.ts': "import './b.ts';", 'http/b.ts': "import {\n a,\n} from './a.ts';" },
    'cycle: http/a.ts -> http/b.ts -> http/a.ts',
  ],
])('the layer check fails on %j', async (files, fault) => {
  expect(await checkLayers(files)).toMatchObject({ code: 1, stderr: expect.stringContaining(fault) });
});

test('the layer check passes an import from below', async () => {
  expect(await checkLayers({ 'http/a.ts': "import '../kernel/index.ts';" })).toMatchObject({ code: 0 });
});

test('a missing server is one loud line, a failure in CI, and no matter when its URL is given', async () => {
  const stderr = vi.spyOn(console, 'error').mockImplementation(() => {});
  const missing = { ...SERVERS[0], program: 'no-such-program' };
  await provideServer(missing, {});
  await provideServer(missing, { CI: 'true', TEST_POSTGRES_URL: 'postgres://localhost/a' });
  expect(stderr.mock.calls).toEqual([
    [expect.stringMatching(/^!!! POSTGRESQL .*apt-get install postgresql.*TEST_POSTGRES_URL\.$/)],
  ]);
  await expect(provideServer(missing, { CI: 'true' })).rejects.toThrow('PostgreSQL is not installed');
});

test.skipIf(!process.env.TEST_REDIS_URL)('the Redis server answers', async () => {
  const { hostname, port, password } = new URL(process.env.TEST_REDIS_URL);
  const socket = connect(Number(port) || 6379, hostname);
  socket.write(`${password ? `AUTH ${password}\r\n` : ''}PING\r\nQUIT\r\n`);
  expect(await text(socket)).toContain('+PONG');
});
