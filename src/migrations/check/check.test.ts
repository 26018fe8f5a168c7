import { expect, test } from 'vitest';
import { installedApp, writeFiles } from '../../../test/support/apps.ts';
import { onEachDatabase } from '../../../test/support/databases.ts';
import {
  addColumn,
  insert,
  int,
  migrationFiles,
  modify,
  nameOf,
  project,
  raw,
  table,
  text,
  trigger,
} from '../../../test/support/migrations.ts';
import { keelson } from '../../../test/support/processes.ts';

const BASE = [
  table('a', [text('name'), int('n', { null: true })]),
  insert('a', { name: 'same' }),
  insert('a', { name: 'same' }),
];
const unique = (table_name, ...values) => ({
  type: 'add_constraint',
  table_name,
  constraint: { type: 'unique', values },
});
const errorsIn = (findings) =>
  findings.filter(({ severity }) => severity === 'error').map(({ code, message }) => `${code}: ${message}`);

onEachDatabase('db:check', ({ driver, database }) => {
  test('it names each difference between the database and its migrations', async () => {
    const p = await project(database, {}, { config: { migrations: { ignore_tables: ['theirs'] } } });
    await p.run([
      table('a', [text('name'), int('n', { default: 1 }), int('old')], [{ type: 'unique', values: ['name'] }]),
      table('b'),
      trigger('a', 'keep', 'BEFORE UPDATE', 'SET NEW.name = OLD.name'),
    ]);
    const byHand = await project(database, {}, { url: p.env.DATABASE_URL });
    await byHand
      .write(7, [
        { type: 'drop_trigger', name: 'keep' },
        modify('a', text('name', { size: 60, null: true })),
        modify('a', int('n', { default: 2 })),
        raw('ALTER TABLE `a` DROP `old`, ADD `extra` INT, DROP INDEX `name`; DROP TABLE `b`'),
        table('stray'),
        table('theirs'),
      ])
      .migrate();
    await p.db.query('delete from migrations where id = 2');
    expect((await p.check()).map(({ severity, place, message }) => `${severity} ${place}: ${message}`)).toEqual([
      'error table a: The column "name" is varchar(60) null, and should be varchar(50) not null.',
      'error table a: The column "n" has default 2, and should have default 1.',
      'error table a: The column "old" is missing.',
      'error table a: The column "extra" is in no migration.',
      'error table a: The constraint "unique_a_name" is missing.',
      'error table a: The trigger "keep" is missing.',
      'error table b: The table is missing.',
      expect.stringContaining('error table stray: No migration makes this table.'),
    ]);
  });

  test('it says what opaque SQL kept it from knowing, and still judges other tables', async () => {
    const p = await project(database);
    await p.run([table('a'), table('b'), raw({ [driver]: 'alter table a add column x int' })]);
    await p.db.query('alter table b add column x int');
    const place = `migrations/${nameOf(1)}.ts, action 3`;
    expect(await p.add([raw('update a set x = 1')]).check()).toMatchObject([
      {
        code: 'drift',
        severity: 'warning',
        place: 'table a',
        message: expect.stringContaining(`This may come from ${place}`),
      },
      { code: 'drift', severity: 'error', place: 'table b' },
      { code: 'opaque', severity: 'warning', place },
      { code: 'opaque', message: expect.stringContaining('which rows it changes is not known') },
    ]);
  });

  test('it lints pending migrations against the rows that are there, through renames, and changes nothing', async () => {
    const p = await project(database);
    await p.run(BASE);
    const before = await p.schema();
    p.add([
      { type: 'rename_table', table_name: 'a', new_name: 'b' },
      { type: 'rename_column', table_name: 'b', name: 'name', new_name: 'title' },
      unique('b', 'title'),
      unique('b', 'n'),
      modify('b', text('title', { size: 3 })),
      modify('b', { name: 'n', type: 'smallint', null: true }),
      addColumn('b', int('required')),
      { type: 'drop_column', table_name: 'b', name: 'title' },
      raw('DELETE FROM `b`'),
      { type: 'drop_table', table_name: 'b' },
    ]);
    expect(errorsIn(await p.check())).toEqual([
      'duplicates: "unique_b_title" cannot be unique: 1 value of (title) repeat.',
      expect.stringMatching(
        /^narrowing: b.title goes from varchar\(50\) not null to varchar\(3\) not null. .* in 2 rows/,
      ),
      expect.stringMatching(/^narrowing: .*Every row here fits/),
      expect.stringMatching(/^required_column: "required" is required and has no default/),
      'data_loss: This drops b.title, with data in 2 rows here.',
      'data_loss: This SQL removes data from "b", with data in 2 rows here.',
      'data_loss: This drops "b", with data in 2 rows here.',
    ]);
    expect(await p.schema()).toEqual(before);
  });

  test('a column that opaque SQL drops is data loss too', async () => {
    const p = await project(database);
    await p.run(BASE);
    p.add([raw('ALTER TABLE `a` DROP COLUMN `n`, ADD `c` INT UNSIGNED')]);
    expect(errorsIn(await p.check())).toEqual([expect.stringContaining('data_loss: This SQL removes data from "a"')]);
  });

  test('safe changes, changes to new tables, and allowed risks are no errors', async () => {
    const p = await project(database);
    await p.run(BASE);
    p.add([
      modify('a', { name: 'name', type: 'text' }),
      addColumn('a', int('m', { default: 0 })),
      table('c', [int('n')]),
      addColumn('c', int('m')),
      { type: 'drop_table', table_name: 'c' },
    ]);
    p.add([{ type: 'drop_column', table_name: 'a', name: 'n' }], { allow: ['data_loss'] });
    expect(errorsIn(await p.check())).toEqual([]);
  });

  test('a long lock is a warning on a small table and an error on a large one', async () => {
    const p = await project(database);
    await p.run([table('a', [int('n')]), ...[0, 1, 2, 3, 4, 5, 6, 7, 8, 9].map((n) => insert('a', { n }))]);
    p.add([modify('a', { name: 'n', type: 'bigint' })]);
    expect(await p.check()).toMatchObject([{ code: 'long_lock', severity: 'warning' }]);
    await p.db.query('insert into a (n) select v.n from a v, a w, a x, a y, a z');
    expect(await p.check()).toMatchObject([
      { code: 'long_lock', severity: 'error', message: expect.stringContaining('100000 or more rows') },
    ]);
    await p.db.query('update a set n = 999 where id = (select * from (select max(id) from a) m)');
    expect(errorsIn(await p.write(2, [modify('a', { name: 'n', type: 'tinyint' })]).check())[0]).toContain(
      'does not fit its new type in 1 row',
    );
  });
});

test('the command exits with 1 on an error, and with --strict on a warning', async () => {
  const root = installedApp(migrationFiles([table('a', [int('n')])]));
  await keelson(root, ['db:migrate']);
  expect(await keelson(root, ['db:check', '--strict'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('matches'),
  });
  writeFiles(root, migrationFiles([table('a', [int('n')])], [raw('update a set n = 1')]));
  expect([(await keelson(root, ['db:check'])).code, (await keelson(root, ['db:check', '--strict'])).code]).toEqual([
    0, 1,
  ]);
  writeFiles(root, migrationFiles([table('a', [int('n')])], [raw('DROP TABLE a')]));
  expect(await keelson(root, ['db:check'])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^error \[data_loss\] migrations.*action 1\n/),
  });
});
