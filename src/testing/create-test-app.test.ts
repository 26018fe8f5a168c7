import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appFolder, openApp, tablesMigration, testApp } from '../../test/support/apps.ts';
import { onEachDatabase } from '../../test/support/databases.ts';
import { ConfigService, Database, inject, LogService } from '../index.ts';

onEachDatabase('createTestApp', ({ driver, database }) => {
  test("each app gets its own migrated database, which is dropped at the end, and never the app's real one", async () => {
    const root = appFolder({
      ...tablesMigration({ notes: [] }),
      '.env': `DATABASE_URL=sqlite:real.db\nTEST_DATABASE_URL=${database}`,
    });
    const [first, second] = [await testApp({}, { root }), await testApp({}, { root })];
    await first.run(() => inject(Database).query('insert into notes (id) values (1)'));
    expect(await second.run(() => inject(Database).query('select * from notes'))).toEqual([]);
    expect(existsSync(join(root, 'real.db'))).toBe(false);

    const settings = first.run(() => inject(ConfigService).get());
    expect(settings).toMatchObject({
      app: { env: 'test' },
      database: { driver },
      security: { hmac_key: expect.any(String) },
    });
    await first.close();
    const afterwards = await openApp({}, { config: { database: settings.database } });
    await expect(afterwards.run(() => inject(Database).query('select * from notes'))).rejects.toThrow(
      /no such table|Cannot connect/,
    );
  });
});

test("a file channel's lines go to the test, at the channel's level, and no file is written", async () => {
  const root = appFolder();
  const channels = { orders: { type: 'file', path: 'orders.log', level: 'notice' } };
  const app = await testApp({}, { root, config: { logging: { channels } } });
  app.run(() => ['info', 'notice'].map((level) => inject(LogService)[level]('orders', 'Placed')));
  expect(app.logs).toMatchObject([{ channel: 'orders', level: 'notice', message: 'Placed' }]);
  expect(existsSync(join(root, 'orders.log'))).toBe(false);
});

test('a made user sends each method, and a form of plain values', async () => {
  const app = await testApp({
    'config/config.ts': 'export default {};',
    'api/echo.ts': `import { endpoint, z } from 'keelson';
      export default endpoint({ methods: ['PUT', 'PATCH', 'DELETE'], access: { groups: ['staff'] }, input: z.object({ n: z.int().optional() }),
        output: z.unknown(), handle: ({ request, input }) => [request.method, input] });`,
    'pages/form.ts': `import { page, z } from 'keelson';
      const input = z.object({ n: z.int(), on: z.boolean(), off: z.literal('').optional(), tags: z.array(z.string()), file: z.file() });
      export default page({ path: '/', render: () => null,
        form: { input, submit: async ({ input, response }) => response.json({ ...input, file: await input.file.text() }) } });`,
  });
  const [as, other] = [await app.createUser({ groups: ['staff'] }), await app.createUser()];
  const answers = [
    app.put('/api/echo', { n: 1 }, { as }),
    app.patch('/api/echo', { n: 2 }, { as }),
    app.delete('/api/echo', { as }),
  ];
  expect((await Promise.all(answers)).map(({ json }) => json)).toEqual([
    ['PUT', { n: 1 }],
    ['PATCH', { n: 2 }],
    ['DELETE', {}],
  ]);
  expect((await app.delete('/api/echo', { as: other })).status).toBe(403);

  const sent = await app.submit('/', {
    n: 5,
    on: true,
    off: false,
    tags: ['a', 'b'],
    file: new File(['text'], 'a.txt'),
  });
  expect(sent.json).toEqual({ n: 5, on: true, tags: ['a', 'b'], file: 'text' });
});
