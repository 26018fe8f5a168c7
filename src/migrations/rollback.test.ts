import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installedApp } from '../../test/support/apps.ts';
import { onEachDatabase } from '../../test/support/databases.ts';
import {
  addColumn,
  insert,
  int,
  key,
  migrationFiles,
  modify,
  nameOf,
  project,
  raw,
  table,
  text,
} from '../../test/support/migrations.ts';
import { keelson } from '../../test/support/processes.ts';

const dropColumn = (table_name, name) => ({ type: 'drop_column', table_name, name });

onEachDatabase('rollback', ({ database }) => {
  test('it takes back the last batch, or a number of migrations, newest first', async () => {
    const p = await project(database);
    await p.run([table('a')]);
    await p.add([table('b')]).run([table('c', [key('b', 'b')])]);
    const never = { confirm: () => Promise.reject(new Error('empty tables need no question')) };
    expect([await p.rollBack(never), await p.tables()]).toEqual([[nameOf(3), nameOf(2)], ['a']]);
    await p.migrate();
    expect([await p.rollBack({ steps: 1 }), await p.rollBack({ steps: 9 }), await p.rollBack()]).toEqual([
      [nameOf(3)],
      [nameOf(2), nameOf(1)],
      [],
    ]);
  });

  test('a written down is used in place of a derived one', async () => {
    const p = await project(database);
    await p.run([table('a', [int('n')]), insert('a', { n: 1 })]);
    await p.run([raw('update a set n = n + ?', [5])], {
      down: { actions: [raw('UPDATE `a` SET `n` = `n` - ?', [4])] },
    });
    await p.rollBack();
    expect(await p.rows('a')).toEqual([{ id: 1, n: 2 }]);
  });

  test('it says what is destroyed and what cannot come back, before touching anything', async () => {
    const p = await project(database);
    await p.run([table('a', [{ name: 'day', type: 'date' }]), table('gone'), insert('a', { day: '2031-03-09' })]);
    await p.run([
      dropColumn('a', 'day'),
      { type: 'drop_table', table_name: 'gone' },
      addColumn('a', int('n', { default: 1 })),
    ]);
    const warned = [];
    await expect(p.rollBack({ confirm: async (warnings) => void warned.push(...warnings) })).rejects.toMatchObject({
      code: 'rollback_refused',
    });
    expect(warned).toEqual([
      expect.stringMatching(/action 2: "gone" comes back without its rows$/),
      expect.stringMatching(/action 1: a.day comes back without its values$/),
      expect.stringMatching(/undoing action 3: This drops a.n, with data in 1 row here.$/),
    ]);
    expect(await p.rows('a')).toEqual([{ id: 1, n: 1 }]);
    await p.rollBack();
    expect([await p.tables(), await p.rows('a')]).toEqual([['a', 'gone'], [{ id: 1, day: '1970-01-01' }]]);
  });

  test('an inserted row is taken back only if it can be told from others, and nothing holds on to it', async () => {
    const p = await project(database);
    await p.run([table('a', [int('n')]), table('kids', [key('a', 'a')])]);
    await p.run([insert('a', { n: 1 }), insert('a', { n: 1 }), addColumn('a', int('later', { null: true }))]);
    await p.db.query('insert into a (id, n) values (9, 1)');
    await expect(p.rollBack()).rejects.toThrow('Other rows look like the row that was inserted into "a"');
    await p.db.query('update a set n = 2 where id = 9');
    await p.db.query('insert into kids (a) values (1)');
    await expect(p.rollBack()).rejects.toThrow('Rows in kids refer to the row');
    await p.db.query('delete from kids');
    await p.rollBack();
    expect(await p.rows('a')).toEqual([{ id: 9, n: 2 }]);
  });

  test.each([
    [
      'opaque SQL',
      [raw('update a set id = id')],
      {},
      'action 1 cannot be undone: its SQL cannot be reversed. Give the migration a down.',
    ],
    ['an empty down', [table('b')], { down: { actions: [] } }, 'has an empty down, which undoes nothing'],
    ['rows that no longer fit', [modify('a', text('name', { size: 99 }))], {}, 'does not fit its new type in 1 row'],
    [
      'rows that are no longer unique',
      [{ type: 'drop_constraint', table_name: 'a', name: 'unique_a_name' }],
      {},
      'cannot be unique',
    ],
    ["another tool's column", [dropColumn('theirs', 'n')], {}, 'do not say for certain what was there'],
  ])('%s stops the whole batch before it starts', async (reason, actions, rest, message) => {
    const p = await project(database);
    await p.db.query('create table theirs (id int primary key, n int)');
    await p.run([table('a', [text('name')], [{ type: 'unique', values: ['name'] }]), insert('a', { name: 'x' })]);
    await p.add(actions, rest).run([table('last')]);
    if (reason.startsWith('rows'))
      await p.db.query('insert into a (name) values (?)', ['x'.repeat(reason.endsWith('fit') ? 99 : 1)]);
    await expect(p.rollBack()).rejects.toThrow(message);
    expect(await p.tables()).toContain('last');
  });
});

test('an edited or missing file gives no way back, and an empty down needs its own flag', async () => {
  const p = await project('sqlite:temporary');
  await p.run([table('a')]);
  await expect(p.write(1, [table('b')]).rollBack()).rejects.toThrow('was edited after it ran');
  await p.write(1, [table('a')], { down: [] }).rollBack({ allowEmpty: true });
  expect([await p.states(), await p.tables()]).toEqual([['pending'], ['a']]);
  await p.write(1, [table('c')]).migrate();
  rmSync(join(p.root, 'migrations'), { recursive: true });
  await expect(p.rollBack()).rejects.toThrow('is missing');
});

test('the commands print SQL in a dry run, and db:rollback needs --yes to destroy data', async () => {
  const root = installedApp(migrationFiles([table('a'), insert('a', { id: 5 })]));
  const run = (...args) => keelson(root, args);
  expect((await run('db:migrate', '-d')).stdout).toMatch(
    /^-- 2026.*\ncreate table "a"[\s\S]*values \(\?\); -- with \[5\]\n\n-- Dry run of 1 migration/,
  );
  expect((await run('db:migrate', '-f')).stdout).toBe('Nothing to migrate.\n');
  expect((await run('db:migrate')).stdout).toBe(`Migrating ${nameOf(1)}\nRan 1 migration.\n`);
  expect((await run('db:rollback', '--dry-run')).stdout).toMatch(/drop table "a";[\s\S]*-- Warning: .*This drops "a"/);
  expect(await run('db:rollback')).toMatchObject({ code: 1, stderr: expect.stringMatching(/This drops "a".*--yes/s) });
  expect(await run('db:rollback', '--steps', '0')).toMatchObject({ code: 1 });
  expect(JSON.parse((await run('db:rollback', '--yes', '--json')).stdout)).toEqual({ rolledBack: [nameOf(1)] });
});
