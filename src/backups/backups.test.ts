import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { installedApp, openApp, tempFolder, testApp } from '../../test/support/apps.ts';
import { emptyDatabase, onEachDatabase, onEachServer } from '../../test/support/databases.ts';
import { int, key, migrationFiles, project, raw, table, text, trigger } from '../../test/support/migrations.ts';
import { keelson } from '../../test/support/processes.ts';
import { newBucket, startS3 } from '../../test/support/s3.js';
import { editLines } from '../database/transfer/edit-lines.ts';
import { Database, inject, StorageService } from '../index.ts';
import { AppFolder } from '../kernel/index.ts';
import { Scheduler } from '../scheduler/index.ts';
import { backUp, restore, StoredBackups } from './index.ts';

const ODD = "Grüße 😀 ');\n-- Dump completed\n\\. /*!1 DEFINER=`a`@`b`";
const SCHEMA = [
  table('boats', [text('name', { size: 100 }), { name: 'photo', type: 'longblob', null: true }]),
  table('berths', [key('boat_id', 'boats')]),
  table('events', [int('boat')]),
  trigger('boats', 'note_boat', 'AFTER INSERT', 'insert into events (boat) values (NEW.id)'),
  raw('create view names as select name from boats'),
];
const fileIn = (name = 'backup') => join(tempFolder(), name);

async function harbour(database, options) {
  const p = await project(database, {}, options);
  await p.run(SCHEMA);
  await p.db.query('insert into boats (name, photo) values (?, ?)', [ODD, Buffer.from([0, 255, 10, 39, 92])]);
  await p.db.query('insert into berths (boat_id) values (1)');
  return p;
}
const contentOf = async (p) => [
  await p.schema(),
  ...(await Promise.all(['boats', 'berths', 'events'].map((name) => p.rows(name)))),
];

onEachDatabase('a backup', ({ driver, database }) => {
  test('brings back rows, triggers, views and next ids, and takes away what came later', async () => {
    const [p, file] = [await harbour(database), fileIn()];
    await p.db.query("insert into boats (name) values ('gone')");
    await p.db.query('delete from boats where id = 2');
    const before = await contentOf(p);
    expect(await p.app.run(() => backUp(file))).toBe(statSync(file).size);
    expect([statSync(file).mode & 0o777, readdirSync(dirname(file))]).toEqual([0o600, ['backup']]);

    await p.db.query("update boats set name = 'renamed'");
    await p.run([table('later', [key('boat_id', 'boats')]), raw('create view newer as select id from later')]);
    await p.app.run(() => restore(file));
    expect([await contentOf(p), await p.states()]).toEqual([before, ['executed', 'pending']]);
    await p.migrate();
    await p.db.query("insert into boats (name) values ('next')");
    expect([(await p.rows('events')).map(({ boat }) => boat), (await p.rows('names', 'name')).length]).toEqual([
      [1, 2, 3],
      2,
    ]);
  });

  test('shows one moment of a database that is being written, also on another database', async () => {
    const [p, file] = [await harbour(database), fileIn()];
    for (let count = 0; count < 8; count++)
      await p.db.query("insert into boats (name, photo) values ('heavy', ?)", [Buffer.alloc(1_000_000, count)]);
    let [isWriting, written] = [true, 0];
    const writing = (async () => {
      for (; isWriting; written++) await p.db.query("insert into boats (name) values ('light')");
    })();
    await p.app.run(() => backUp(file)).finally(() => (isWriting = false));
    await writing;
    const other = await project(database, {}, { root: p.root });
    await other.app.run(() => restore(file));
    const ids = async (column, from) =>
      (await other.db.query(`select ${column} as id from ${from} order by 1`)).map(({ id }) => id);
    expect([await ids('boat', 'events'), written > 2, await other.check()]).toEqual([
      await ids('id', 'boats'),
      true,
      await p.check(),
    ]);
  });

  test('that is cut off, foreign, packed or missing is refused, and nothing is lost', async () => {
    const [p, file] = [await harbour(database), fileIn()];
    await p.app.run(() => backUp(file));
    await p.db.query("insert into boats (name) values ('newer')");
    const [before, whole] = [await contentOf(p), readFileSync(file)];
    const cases = [
      [whole.subarray(0, whole.length - 150), /damaged|cut off|pg_restore has failed/],
      [whole.subarray(0, whole.length >> 1), /damaged|cut off|pg_restore has failed/],
      [driver === 'postgres' ? 'SQLite format 3\0' : 'PGDMP', /This is a backup of .*db:copy/],
      [gzipSync(whole), /Unpack it first/],
      ['', /no file from db:backup/],
    ];
    for (const [bytes, message] of cases) {
      writeFileSync(file, bytes);
      await expect(p.app.run(() => restore(file))).rejects.toMatchObject({
        code: 'restore_failed',
        message: expect.stringMatching(message),
      });
    }
    await expect(p.app.run(() => restore(`${file}s`))).rejects.toThrow(/no such file/);
    expect(await contentOf(p)).toEqual(before);
  });
});

onEachServer('a backup', ({ driver, database }) => {
  test('is restored by another user without special rights, whose password needs escapes', async () => {
    const [p, file, url] = [await harbour(database), fileIn(), new URL(await emptyDatabase(database))];
    if (driver === 'postgres') await p.db.query('create extension pg_buffercache');
    await p.app.run(() => backUp(file));
    const owners = url.href;
    const [name, password] = [url.pathname.slice(1), 'a "b" #c $d'];
    const grants = {
      postgres: [`create user ${name} password '${password}'`, `alter database ${name} owner to ${name}`],
      mysql: [`create user ${name} identified by '${password}'`, `grant all on ${name}.* to ${name}`],
    };
    for (const statement of grants[driver]) await p.db.query(statement);
    const NEWER = {
      postgres: [
        'create type mood as enum ()',
        'create sequence tickets',
        "create function f(mood) returns int language sql as 'select 1'",
      ],
      mysql: ['create procedure p() select 1'],
    }[driver];
    const other = await project(
      database,
      {},
      { root: p.root, url: Object.assign(url, { username: name, password: encodeURIComponent(password) }).href },
    );
    if (driver === 'postgres')
      await (await project('', {}, { url: owners })).db.query('create extension pg_buffercache');
    // The second round would find those of the first.
    for (const _ of [1, 2]) {
      for (const statement of NEWER) await other.db.query(statement);
      await other.app.run(() => restore(file));
    }
    expect(await contentOf(other)).toEqual(await contentOf(p));
    expect(await other.app.run(() => backUp(file))).toBeGreaterThan(0);
  });

  test('that fails leaves the earlier file as it was', async () => {
    const [p, file] = [await harbour(database), fileIn()];
    writeFileSync(file, 'earlier');
    await expect(p.app.run(() => backUp(file, AbortSignal.abort()))).rejects.toMatchObject({ code: 'backup_failed' });
    expect([readFileSync(file, 'utf8'), readdirSync(dirname(file))]).toEqual(['earlier', ['backup']]);
  });
});

test('a SQLite file that is damaged is set aside, and one that is locked is not reported as restored', async () => {
  const [p, file] = [await harbour('sqlite:temporary', { config: { migrations: { lock_timeout: 0.1 } } }), fileIn()];
  await p.app.run(() => backUp(file));
  await expect(p.db.transaction(() => p.app.run(() => restore(file)))).rejects.toThrow('keeps the file locked');
  await p.app.close();
  const path = p.env.DATABASE_URL.slice('sqlite:'.length);
  writeFileSync(path, 'rubbish'.repeat(1000));
  const after = await project('', {}, { root: p.root, url: p.env.DATABASE_URL });
  await after.app.run(() => restore(file));
  expect([
    await after.rows('names', 'name'),
    readdirSync(dirname(path)).filter((name) => /damaged/.test(name)).length,
  ]).toEqual([[{ name: ODD }], 1]);
});

test.each(['on disk', 'in S3'])(
  'scheduled backups are kept %s, the newest few, out of the reach of StorageService',
  async (place) => {
    const s3 = place === 'in S3' ? await startS3() : undefined;
    onTestFinished(() => s3?.stop());
    const env = { BACKUP_SCHEDULE: '0 3 * * *', ...(s3 && (await newBucket(s3.url)).env) };
    const app = await testApp(migrationFiles(SCHEMA), { env, config: { backups: { keep: 2 } } });
    await app.run(async () => {
      const [db, backups] = [inject(Database), inject(StoredBackups)];
      for (const name of ['a', 'b', 'c']) {
        await db.query('insert into boats (name) values (?)', [name]);
        await inject(Scheduler).runNow('keelson.backUp');
      }
      const [kept, counts] = [await backups.list(), []];
      for (const name of [kept[0].name, 'latest']) {
        await backups.use(name, restore);
        counts.push((await db.query('select * from names')).length);
      }
      expect([kept.length, counts, readdirSync(inject(AppFolder).path('storage/backing-up'))]).toEqual([2, [2, 3], []]);
      expect([
        await inject(StorageService).stat(`.backups/${kept[0].name}`),
        await inject(StorageService).list().next(),
      ]).toMatchObject([null, { done: true }]);
      await expect(backups.use('../x', restore)).rejects.toThrow(`It has ${kept[0].name}, `);
    });
  },
);

test('the commands ask before they destroy anything', async () => {
  const root = installedApp(migrationFiles(SCHEMA));
  const run = async (...args) => {
    const { code, stdout, stderr } = await keelson(root, args);
    return `${code} ${stdout}${stderr}`;
  };
  await (await openApp(migrationFiles(SCHEMA), { env: { DATABASE_URL: `sqlite:${root}/storage/app.db` } })).migrate();
  expect(await run('db:backup', 'my backups/Grüße.db')).toMatch(/^0 Wrote .*Grüße.db \(0.\d\d MB\)/);
  expect(
    await Promise.all([
      run('db:backup', 'my backups/Grüße.db'),
      run('db:backup', 'public/a.db'),
      run('db:backup', 'storage/app.db', '-y'),
      run('db:restore', 'my backups/Grüße.db'),
    ]),
  ).toEqual(
    [
      /^1 .*--yes to replace/,
      /^1 .*Anyone could download/,
      /^1 .*the database itself/,
      /^1 .*This would replace all/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(await run('db:backup')).toMatch(/^0 Stored 20/);
  expect([await run('db:restore', '--stored', 'latest', '--yes'), existsSync(join(root, 'public'))]).toEqual([
    expect.stringMatching(/^0 The database is restored/),
    false,
  ]);
});

test('editing a dump changes only the starts of lines, however it is cut into chunks', async () => {
  const line = fc.oneof(fc.string({ unit: fc.constantFrom('x', 'é', '\r', 'ÿ') }), fc.constant('x'.repeat(9000)));
  await fc.assert(
    fc.asyncProperty(fc.array(line), fc.integer({ min: 50, max: 6000 }), async (lines, size) => {
      const [bytes, chunks, edited] = [Buffer.from(lines.join('\n'), 'latin1'), [], []];
      for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
      for await (const chunk of editLines((start) => start.replace(/^x/, 'y'))(chunks)) edited.push(chunk);
      expect(Buffer.concat(edited).toString('latin1')).toBe(lines.map((each) => each.replace(/^x/, 'y')).join('\n'));
    }),
    { seed: 1 },
  );
});

test('a SQLite database with a damaged page gives no backup', async () => {
  const [p, file] = [await harbour('sqlite:temporary'), fileIn()];
  const [{ rootpage }] = await p.db.query("select rootpage from sqlite_master where name = 'berths'");
  await p.app.close();
  const path = p.env.DATABASE_URL.slice('sqlite:'.length);
  writeFileSync(path, readFileSync(path).fill(7, (rootpage - 1) * 4096, rootpage * 4096));
  const after = await project('', {}, { root: p.root, url: p.env.DATABASE_URL });
  await expect(after.app.run(() => backUp(file))).rejects.toThrow('The database is damaged');
  expect(readdirSync(dirname(file))).toEqual([]);
});
