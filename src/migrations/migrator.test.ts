import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appFolder, exporting, installedApp, tablesMigration, testApp, writeFiles } from '../../test/support/apps.ts';
import { appWithTables, emptyDatabase, onEachDatabase } from '../../test/support/databases.ts';
import { keelson } from '../../test/support/processes.ts';
import { Engine } from '../database/index.ts';
import { inject } from '../index.ts';
import { Migrator } from './migrator.ts';

const creating = (...names) =>
  exporting({ up: { actions: names.map((table_name) => ({ type: 'create_table', table_name, fields: [] })) } });
const migratorOf = (app) => app.run(() => inject(Migrator));
const tablesOf = (app) => app.run(() => inject(Engine).inspector.tableNames());

onEachDatabase('migrations', ({ database }) => {
  test('each runs once, in batches, and one merged in with an earlier date is pending', async () => {
    const root = appFolder({ 'migrations/2026_03_02_000000_b.ts': creating('b'), 'migrations/README.md': '' });
    const migrator = migratorOf(await testApp({}, { root, database }));
    writeFiles(root, { 'migrations/2026_03_01_000000_a.ts': creating('a') });
    expect(await migrator.status()).toMatchObject([
      { name: '2026_03_02_000000_b', state: 'executed', batch: 1, executedAt: expect.any(Date) },
      { name: '2026_03_01_000000_a', state: 'pending' },
    ]);
    expect([await migrator.migrate(), await migrator.migrate()]).toEqual([['2026_03_01_000000_a'], []]);
    rmSync(join(root, 'migrations/2026_03_02_000000_b.ts'));
    expect(await migrator.status()).toMatchObject([{ state: 'missing' }, { state: 'executed', batch: 2 }]);
  });

  test('a fault in any pending file stops all of them, and asking for the status creates nothing', async () => {
    const files = {
      'migrations/2026_03_01_000000_a.ts': creating('a'),
      'migrations/2026_03_02_000000_b.ts': creating(''),
    };
    const app = await testApp(files, { database, migrate: false });
    await migratorOf(app).status();
    await expect(migratorOf(app).migrate()).rejects.toMatchObject({ code: 'migration_invalid' });
    expect(await tablesOf(app)).toEqual([]);
  });

  test('two processes migrate one empty database at once, and each migration runs once', async () => {
    const slow = 'await new Promise((done) => setTimeout(done, 1000));';
    const root = installedApp({
      'migrations/2026_03_01_000000_a.ts': slow + creating('a'),
      'migrations/2026_03_02_000000_b.ts': creating('b'),
    });
    const env = { DATABASE_URL: await emptyDatabase(database) };
    const runs = await Promise.all([1, 2].map(() => keelson(root, ['db:migrate', '--json'], env)));
    expect(runs).toMatchObject([{ code: 0 }, { code: 0 }]);
    expect(runs.flatMap(({ stdout }) => JSON.parse(stdout).migrated)).toEqual([
      '2026_03_01_000000_a',
      '2026_03_02_000000_b',
    ]);
  });

  test('foreign keys act as declared, and long names stay distinct within 63 bytes', async () => {
    const table = 'c'.repeat(50);
    const key = (name, on_delete) => ({
      name: `${'k'.repeat(20)}_${name}`,
      type: 'foreign_key',
      foreign_table: 'parents',
      on_delete,
    });
    const { app, db } = await appWithTables(database, {
      parents: [],
      [table]: [key('a', 'cascade'), key('b', 'SET NULL')],
    });
    const { foreignKeys } = await app.run(() => inject(Engine).inspector.table(table));
    expect(new Set(foreignKeys.map(({ name }) => name).filter((name) => name.length <= 63)).size).toBe(2);

    await db.query('insert into parents (id) values (1), (2)');
    await db.query(`insert into ${table} values (1, 1, 2), (2, 2, 1)`);
    await db.query('delete from parents where id = 2');
    expect((await db.query(`select * from ${table}`)).map(Object.values)).toEqual([[1, 1, null]]);
  });
});

test.each([
  [{ type: 'varchar' }, 'action 1: varchar "title" needs a size, such as size: 255'],
  [{ type: 'varchr', size: 5 }, 'Did you mean "varchar"?'],
  [{ type: 'int', nullable: true }, '"nullable" is not a known key. Did you mean "null"?'],
  [{ type: 'int', default: 'many' }, 'the default of "title" must be a whole number'],
  [{ type: 'decimal', size: '2,5' }, 'decimal "title" needs a size'],
  [{ type: 'set', values: ['a,b'] }, 'no comma'],
  [{ type: 'foreign_key' }, 'needs a foreign_table'],
  [{ type: 'foreign_key', foreign_table: 'a', on_delete: 'set null', null: false }, 'both SET NULL and null: false'],
])('the field %j is refused, with its file', async (field, message) => {
  const attempt = testApp(tablesMigration({ notes: [{ name: 'title', ...field }] }));
  await expect(attempt).rejects.toThrow(message);
  await expect(attempt).rejects.toThrow('migrations/2026_01_01_000000_tables.ts, action 1');
});

test('a misnamed file is reported, not skipped', async () => {
  await expect(testApp({ 'migrations/create_notes.ts': creating('notes') })).rejects.toThrow(
    'create_notes.ts is not named like a migration',
  );
});
