import { PassThrough } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { expect, test, vi } from 'vitest';
import { openApp, testApp } from '../../test/support/apps.ts';
import { ChannelManager, Database, define, inject, Logger, LogService, NullLogger } from '../index.ts';
import { ConsoleOutput } from './console-output.ts';

const LEVELS = ['debug', 'info', 'notice', 'warning', 'error', 'critical', 'alert', 'emergency'];
const logOf = (app) => app.run(() => inject(LogService));
const channels = (map) => ({ logging: { channels: map } });

test('LogService and the default logger have the eight levels', async () => {
  const app = await testApp({}, { config: { logging: { level: 'debug' } } });
  for (const level of LEVELS) logOf(app)[level]('exception', level, { n: 1 });
  for (const level of LEVELS) app.run(() => inject(Logger))[level](level, { n: 1 });
  const expected = (channel) => LEVELS.map((level) => ({ level, channel, message: level, context: { n: 1 } }));
  expect(app.logs).toMatchObject([...expected('exception'), ...expected('default')]);
});

test.each([
  [{}, LEVELS.slice(1)],
  [{ DEBUG: 'true' }, LEVELS],
  [{ DEBUG: 'true', LOG_LEVEL: 'Critical' }, LEVELS.slice(5)],
])('with %j the console takes %j', async (env, levels) => {
  const app = await testApp({}, { env });
  for (const level of LEVELS) logOf(app).log('default', level, 'x');
  expect(app.logs.map(({ level }) => level)).toEqual(levels);
});

test('a channel is its definition, unless the configuration points elsewhere', async () => {
  const lines = [];
  const into = (name) => () => new Logger((record) => lines.push(`${name} ${record.channel}`));
  const overrides = [
    define('channels.billing', into('billing')),
    define('channels.audit', into('audit')),
    define('other', into('other')),
  ];
  const app = await testApp(
    {},
    { overrides, config: channels({ audit: 'other', default: 'channels.billing', jobs: { type: 'console' } }) },
  );
  for (const channel of ['billing', 'audit', 'default', 'jobs']) logOf(app).info(channel, 'x');
  expect(lines).toEqual(['billing billing', 'other audit', 'billing default']);
  expect(app.logs).toMatchObject([{ channel: 'jobs' }]);
  expect(app.run(() => inject(ChannelManager).get('default'))).toBe(app.run(() => inject(Logger)));
});

test('an unknown channel is silent, and one that points at nothing is warned of at start', async () => {
  const app = await testApp({}, { config: channels({ billing: 'channels.biling' }) });
  for (const channel of ['unknown', 'billing', 'constructor']) {
    logOf(app).emergency(channel, 'x');
    expect(app.run(() => inject(ChannelManager).get(channel))).toBeInstanceOf(NullLogger);
  }
  expect(app.logs).toMatchObject([{ level: 'warning', message: expect.stringContaining('"channels.biling"') }]);
});

test("lines carry their own request's id, and no password or token", async () => {
  const app = await testApp({
    'api/login.ts': `import { endpoint, inject, Logger, z } from 'keelson';
      export default endpoint({ input: z.looseObject({}), handle: async ({ input }) => {
        await new Promise(setImmediate);
        inject(Logger).info('Login with token=' + input.token, input);
      } });`,
  });
  const answers = await Promise.all(
    [0, 1, 2].map((n) => app.post('/api/login', { n, token: 'abc', user: { password: 'def' } })),
  );
  for (const [n, answer] of answers.entries()) {
    expect(app.logs.find(({ context }) => context.n === n)).toMatchObject({
      requestId: answer.headers.get('x-request-id'),
      message: 'Login with token=[redacted]',
      context: { token: '[redacted]', user: { password: '[redacted]' } },
    });
  }
});

test.each([
  ['throws', "() => new Logger(() => { throw new Error('down'); })"],
  ['rejects', "() => new Logger(async () => { throw new Error('down'); })"],
  ['cannot be built', "() => { throw new Error('down'); }"],
  ['is no logger', '() => 5'],
])('a channel that %s fails no request: one warning, and the lines on stderr', async (_, factory) => {
  const stderr = vi.spyOn(console, 'error').mockImplementation(() => {});
  const app = await testApp({
    'definitions/log.ts': `import { Logger } from 'keelson'; export default { 'channels.default': ${factory} };`,
    'api/a.ts':
      "import { endpoint, inject, Logger } from 'keelson'; export default endpoint({ handle: () => inject(Logger).info('hi') });",
  });
  expect([(await app.get('/api/a')).status, (await app.get('/api/a')).status]).toEqual([204, 204]);
  const lines = stderr.mock.calls.map(([, line]) => JSON.parse(line)).filter(({ level }) => level !== 'debug');
  expect(lines.map(({ level }) => level)).toEqual(['warning', 'info', 'info']);
});

test('a writer that stores lines takes no part in the transaction that logs', async () => {
  const stored = [];
  const write = ({ message }) =>
    stored[stored.push(inject(Database).query('insert into log values (?)', [message])) - 1];
  const app = await testApp({}, { overrides: [define('channels.db', () => new Logger(write))] });
  const db = app.run(() => inject(Database));
  await db.query('create table log (line text)');
  await expect(
    db.transaction(() => Promise.reject(logOf(app).info('db', 'kept') ?? new Error('undone'))),
  ).rejects.toThrow('undone');
  await Promise.all(stored);
  expect(await db.query('select * from log')).toEqual([{ line: 'kept' }]);
});

test("a subclass's own log() is used, and an object given as the message is kept", async () => {
  const heard = [];
  class Own extends Logger {
    log(level, message) {
      heard.push([level, message]);
    }
  }
  const app = await testApp({}, { overrides: [define('channels.own', () => new Own(() => {}))] });
  logOf(app).info('own', 'hi');
  logOf(app).info('default', { a: 1, password: 'b' });
  expect([heard, app.logs[0].message]).toEqual([[['info', 'hi']], '{ a: 1, password: [redacted] }']);
});

async function printed(isTTY, write) {
  const stream = Object.assign(new PassThrough(), { isTTY });
  const overrides = [define(ConsoleOutput, () => new ConsoleOutput(stream))];
  write(logOf(await openApp({}, { overrides })));
  return String(stream.read());
}

test('a pipe gets one JSON line for each record', async () => {
  const text = await printed(false, (log) => log.info('default', 'two\nlines %s', { id: 5n }));
  expect(text.split('\n')).toHaveLength(2);
  expect(JSON.parse(text)).toEqual({
    time: expect.stringMatching(/^\d{4}-.*Z$/),
    level: 'info',
    channel: 'default',
    message: 'two\nlines %s',
    context: { id: '5' },
  });
});

test('a terminal gets readable lines that logged text cannot forge or steer', async () => {
  const text = await printed(true, (log) => {
    log.warning('default', 'a\n12:00:00 INFO forged \u001b[2J', { customer: 123 });
    log.error('exception', 'Failed', { error: new Error('deep') });
  });
  const [first, second, third] = stripVTControlCharacters(text).split('\n');
  expect(first).toMatch(/^\d\d:\d\d:\d\d WARNING a\\n12:00:00 INFO forged \\u001b\[2J customer=123$/);
  expect([second.slice(9), third]).toEqual(['ERROR   [exception] Failed', '    | Error: deep']);
});
