import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PASSWORD } from '../../../test/support/accounts.ts';
import { CHECKOUT, installedApp, writeFiles } from '../../../test/support/apps.ts';
import { AVAILABLE, emptyDatabase, onEachDatabase, onEachServer } from '../../../test/support/databases.ts';
import {
  insert,
  int,
  key,
  migrationFiles,
  project,
  raw,
  table,
  text,
  trigger,
} from '../../../test/support/migrations.ts';
import { keelson, postJson, startKeelson } from '../../../test/support/processes.ts';
import { entity } from '../../index.ts';
import { copyDatabase } from '../index.ts';
import { Checksum } from './checksum.ts';

const SQLITE = 'sqlite:temporary';
const VALUES = {
  bigint: [{}, 9007199254740993n],
  decimal: [{ size: '20,2' }, '1234567890123456.70'],
  double: [{}, 0.1 + 0.2],
  boolean: [{}, false],
  char: [{ size: 5 }, 'ab'],
  text: [{}, "Grüße 😀 '\\\r\n "],
  enum: [{ values: ['a', 'b'] }, 'b'],
  set: [{ values: ['a', 'b', 'c'] }, ['a', 'c']],
  json: [{}, { b: [1, null], a: 'é' }],
  blob: [{}, Buffer.from([0, 255, 39])],
  date: [{}, '2031-03-09'],
  time: [{}, '14:05:00'],
  datetime: [{}, new Date('2030-12-31T23:59:59.800Z')],
};
const FIRST = [
  table(
    'kinds',
    Object.entries(VALUES).map(([type, [more]]) => ({ name: `a_${type}`, type, null: true, ...more })),
  ),
  table('boats', [text('name'), int('launches', { default: 0 })]),
  table('crew', [key('boat_id', 'boats'), key('boss_id', 'crew', { null: true })]),
  { type: 'add_column', table_name: 'boats', field: key('skipper_id', 'crew', { null: true }) },
  table('events', [int('boat')]),
  trigger('boats', 'note_boat', 'AFTER INSERT', 'insert into events (boat) values (NEW.id)'),
  trigger('boats', 'count_launch', 'BEFORE INSERT', 'SET NEW.launches = NEW.launches + 1'),
  insert('boats', { name: 'seeded, and later sold' }),
  raw('create view names as select name from boats'),
];
const TABLES = ['kinds', 'boats', 'crew', 'events', 'many'];

async function harbour(database) {
  const p = await project(database);
  await p.run(FIRST);
  await p.run([table('many', [int('n')])]);
  await p.app.run(async () => {
    await entity('kinds').createMany([
      Object.fromEntries(Object.entries(VALUES).map(([type, [, value]]) => [`a_${type}`, value])),
      {},
    ]);
    await entity('boats').createMany([{ name: 'Ark' }, { name: 'sunk' }]);
    await entity('many').createMany(Array.from({ length: 1200 }, (_, n) => ({ n })));
  });
  const statements = [
    "insert into kinds (a_json) values ('null'), ('[12345678901234567891]')",
    'insert into crew (boat_id) values (2), (2)',
    'update crew set boss_id = 2',
    'update boats set skipper_id = 2 where id = 2',
    'delete from boats where id <> 2',
  ];
  for (const statement of statements) await p.db.query(statement);
  return p;
}

const emptyTwin = (source, database) => project(database, {}, { root: source.root });
const copy = (source, target, options) =>
  source.app.run(() => copyDatabase(target.app, { skip: [], report() {}, progress() {}, ...options }));
const rowsOf = (p) => Promise.all(TABLES.map((name) => p.rows(name)));

const PAIRS = AVAILABLE.flatMap((from) =>
  AVAILABLE.filter((to) => to !== from).map((to) => [from.driver, to.driver, from, to]),
);

test.each(PAIRS)('a copy from %s to %s has the same rows, next ids, triggers and batches', async (_, __, from, to) => {
  const source = await harbour(from.database);
  const [target, progress] = [await emptyTwin(source, to.database), []];
  const copied = await copy(source, target, { progress: (...step) => progress.push(step.join(' ')) });
  expect(copied.map(({ table, rows }) => `${table} ${rows}`)).toEqual([
    'boats 1',
    'crew 2',
    'events 3',
    'kinds 4',
    'many 1200',
  ]);
  expect([await rowsOf(target), progress.slice(-3)]).toEqual([
    await rowsOf(source),
    ['many 500 1200', 'many 1000 1200', 'many 1200 1200'],
  ]);

  const asText = to.driver === 'mysql' ? 'concat(cast(a_json as char))' : 'cast(a_json as text)';
  expect(
    (await target.db.query(`select ${asText} as json from kinds where id > 1 order by id`)).map(({ json }) => json),
  ).toEqual([null, 'null', '[12345678901234567891]']);
  await target.db.query("insert into boats (name) values ('new')");
  expect([(await target.rows('boats')).at(-1), (await target.rows('events')).at(-1)]).toMatchObject([
    { id: 4, launches: 1 },
    { id: 4, boat: 4 },
  ]);
  await expect(target.db.query('insert into crew (boat_id) values (99)')).rejects.toMatchObject({
    code: 'foreign_key_violation',
  });
  expect([
    (await target.check()).filter(({ severity }) => severity === 'error'),
    (await target.rollBack()).length,
  ]).toEqual([[], 1]);
});

onEachDatabase('a copy that fails', ({ driver, database }) => {
  test('names the row or table, and leaves the target empty for the next try', async () => {
    const source = await harbour(SQLITE);
    const target = await emptyTwin(source, database);
    const fails = async (message, options) => {
      await expect(copy(source, target, options)).rejects.toMatchObject({
        code: 'copy_failed',
        message: expect.stringMatching(message),
      });
      expect(await target.inspector.tableNames()).toEqual([]);
    };
    await source.db.query('create table by_hand (n int)');
    await fails(/No migration makes the table by_hand.*--skip by_hand/);
    await source.db.query("update kinds set a_text = 'a' || char(0) where id = 2");
    await fails(/The row of kinds with id 2 does not fit the target: kinds.a_text must be text without NUL/, {
      skip: ['by_hand'],
    });
    await source.db.query('update kinds set a_text = null');

    await target.db.query('create table by_hand (n int)');
    await source.db.query('insert into by_hand values (7)');
    await copy(source, target);
    expect([driver, await target.rows('by_hand', 'n')]).toEqual([driver, [{ n: 7 }]]);
    await expect(copy(source, target)).rejects.toThrow(/The target has data/);
    expect(await rowsOf(target)).toEqual(await rowsOf(source));
  });
});

onEachServer('a copy', ({ driver, database }) => {
  test('refuses what it would leave behind or change unnoticed', async () => {
    const source = await harbour(database);
    const target = await emptyTwin(source, SQLITE);
    const [statements, message] = {
      postgres: [
        ['create sequence tickets', 'create schema audit', 'create table audit.log (n int)'],
        /--skip audit tickets|--skip tickets audit/,
      ],
      mysql: [['update kinds set a_boolean = 2'], /kinds.a_boolean must be true or false/],
    }[driver];
    for (const statement of statements) await source.db.query(statement);
    await expect(copy(source, target)).rejects.toThrow(message);
    if (driver === 'postgres') expect(await copy(source, target, { skip: ['audit', 'tickets'] })).toHaveLength(5);
  });

  test('shows one moment of a source that is being written', async () => {
    const source = await harbour(database);
    const target = await emptyTwin(source, SQLITE);
    const [before, writes] = [await rowsOf(source), []];
    await copy(source, target, {
      progress: () => writes.push(source.app.run(() => source.db.query("insert into boats (name) values ('late')"))),
    });
    await Promise.all(writes);
    expect([await rowsOf(target), (await source.rows('boats')).length]).toEqual([before, 1 + writes.length]);
  });

  test('that the target stores differently is found by its checksum', async () => {
    const source = await harbour(SQLITE);
    const target = await emptyTwin(source, database);
    await source.db.query('create table times (at datetime)');
    await source.db.query('insert into times values (?)', [VALUES.datetime[1]]);
    await target.db.query(`create table times (at ${target.db.driver === 'mysql' ? 'datetime' : 'timestamptz'}(0))`);
    await expect(copy(source, target)).rejects.toThrow(/times has 1 rows with the checksum/);
    expect([await target.inspector.tableNames(), await target.rows('times', 'at')]).toEqual([['times'], []]);
  });
});

test('a checksum ignores the order of rows, and nothing else', () => {
  const of = (...rows) => {
    const sum = new Checksum([
      { name: 'a', type: 'text' },
      { name: 'b', type: 'text' },
    ]);
    sum.add(rows.map(([a, b]) => ({ a, b })));
    return sum.text;
  };
  const [x, y] = [
    ['a', 'b'],
    ['c', null],
  ];
  expect(of(x, y)).toBe(of(y, x));
  expect(
    new Set([of(x, y), of(x, y, y, y), of(['ab', ''], y), of(x, ['c', 'null']), of(['a', null], ['c', 'b'])]).size,
  ).toBe(5);
});

test.skipIf(!process.env.TEST_POSTGRES_URL)(
  'db:copy moves the example to PostgreSQL, where its users sign in',
  async () => {
    const root = installedApp();
    cpSync(join(CHECKOUT, 'example'), root, {
      recursive: true,
      filter: (path) => !/(?:storage|tsconfig\.json)$/.test(path),
    });
    await keelson(root, ['db:migrate']);
    const creating = startKeelson(root, ['user:create', 'ann@example.com', '--password-stdin']);
    creating.child.stdin.end(PASSWORD);
    await creating.done;
    const url = await emptyDatabase(process.env.TEST_POSTGRES_URL);
    expect(await keelson(root, ['db:copy', 'env'], { TARGET_DATABASE_URL: url })).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^sys_users +1 +[\da-f]{32}$.*^Copied and verified/ms),
    });
    const served = await startKeelson(root, ['serve'], { DATABASE_URL: url }).url();
    expect(
      (await postJson(`${served}/api/user/login`, { username: 'ann@example.com', password: PASSWORD })).status,
    ).toBe(200);
  },
);

test("the tasks of the target's migrations do not reach the real storage", async () => {
  const root = installedApp({
    ...migrationFiles([{ type: 'run_task', task: 'tidy' }]),
    'tasks/tidy.ts': `import { inject, StorageService, task } from 'keelson';
      export const tidy = task({ run: () => inject(StorageService).delete('photo') });`,
  });
  await keelson(root, ['db:migrate']);
  writeFiles(root, { 'storage/objects/photo': 'precious' });
  const { code, stderr } = await keelson(root, ['db:copy', 'sqlite:storage/copy.db']);
  expect([code, existsSync(join(root, 'storage/objects/photo'))], stderr).toEqual([0, true]);
});
