import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appFolder, openApp, tablesMigration, testApp } from '../../test/support/apps.ts';
import { onEachDatabase } from '../../test/support/databases.ts';
import { ConfigService, Database, inject } from '../index.ts';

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
