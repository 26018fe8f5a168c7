import { randomBytes } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import Sqlite from 'better-sqlite3';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openApp } from '../../test/support/apps.ts';
import { appWithTables, emptyDatabase, onEachServer } from '../../test/support/databases.ts';
import { deferred } from '../../test/support/deferred.ts';
import { relayTo } from '../../test/support/relay.ts';
import { ConfigService, Database, DatabaseConnectionError, entity, inject } from '../index.ts';
import { CACHE_SIZE } from './statement.ts';

const open = async (url, database = {}, files = {}) =>
  (await openApp(files, { env: { DATABASE_URL: url }, config: { database } })).run(() => inject(Database));

const SQL = {
  postgres: {
    user: (name) => [`create user ${name} password 'tea@five'`],
    ownId: 'select pg_backend_pid() as id',
    end: (id) => `select pg_terminate_backend(${id}, 10000)`,
    prepared: async (db) => (await db.query('select count(*) as n from pg_prepared_statements'))[0].n,
  },
  mysql: {
    user: (name, dbname) => [`create user ${name} identified by 'tea@five'`, `grant select on ${dbname}.* to ${name}`],
    ownId: 'select connection_id() as id',
    end: (id) => `kill ${id}`,
    async prepared(db) {
      const [closed, made] = await db.query(
        "show session status where variable_name in ('Com_stmt_prepare', 'Com_stmt_close')",
      );
      return made.Value - closed.Value;
    },
  },
};

onEachServer('connections', ({ driver, database }) => {
  const sql = SQL[driver];

  test('the URL password tea%40five signs in as tea@five, and a wrong one is not repeated', async () => {
    const url = new URL(await emptyDatabase(database));
    const admin = await open(database);
    const username = `keelson_${randomBytes(4).toString('hex')}`;
    for (const statement of sql.user(username, url.pathname.slice(1))) await admin.query(statement);
    onTestFinished(() => admin.query(`drop user ${username}`));

    const db = await open(Object.assign(url, { username, password: 'tea%40five' }).href);
    expect(await db.query('select 1 as n')).toEqual([{ n: 1 }]);
    const refused = await open(Object.assign(url, { password: 'tea%40six' }).href);
    const error = await refused.query('select 1').catch((thrown) => thrown);
    expect(error).toBeInstanceOf(DatabaseConnectionError);
    expect(inspect(error)).not.toContain('six');
  });

  test('while the server is away only the affected calls fail, and the app recovers', async () => {
    const relay = await relayTo(await emptyDatabase(database));
    const db = await open(relay.url, { pool_size: 2 });
    await db.query('create table items (n int)');

    relay.down();
    for (let call = 0; call < 4; call++) await expect(db.query('select 1')).rejects.toThrow(DatabaseConnectionError);
    relay.up();
    const interrupted = db.transaction(async () => {
      await db.query('insert into items values (1)');
      relay.down();
      relay.up();
    });
    await expect(interrupted).rejects.toThrow(DatabaseConnectionError);
    expect(await db.transaction(() => db.query('select * from items'))).toEqual([]);
  });

  test('a connection that the server ends in mid-transaction is replaced', async () => {
    const url = await emptyDatabase(database);
    const [db, admin] = [await open(url, { pool_size: 1 }), await open(url)];
    const ended = db.transaction(async () => {
      await admin.query(sql.end((await db.query(sql.ownId))[0].id));
      await db.query('select 1');
    });
    await expect(ended).rejects.toThrow(DatabaseConnectionError);
    expect(await db.query('select 1 as n')).toEqual([{ n: 1 }]);
  });

  test.each([true, false])('with prepared_statements %s, the server keeps statements accordingly', async (keeps) => {
    const db = await open(await emptyDatabase(database), { pool_size: 1, prepared_statements: keeps });
    for (let n = 0; n < 10; n++) await db.query(`select ${n % 5}, ?`, ['x']);
    const held = () => sql.prepared(db);
    expect(Math.min(await held(), 5)).toBe(keeps ? 5 : 0);
    expect(await held()).toBeLessThan(10);
    for (let n = 0; n < CACHE_SIZE * 2; n++) await db.query(`select ${n}`);
    expect(await held()).toBeLessThanOrEqual(CACHE_SIZE + 1);
  });

  test('sslmode=require does not fall back to a plain connection', async () => {
    const db = await open(`${await emptyDatabase(database)}?sslmode=require`);
    await expect(db.query('select 1')).rejects.toThrow(DatabaseConnectionError);
  });
});

test('SQLite makes its file in the app, closed to other users, in WAL mode with foreign keys on', async () => {
  const app = await openApp();
  const db = app.run(() => inject(Database));
  await db.execute('create table items (n int)');
  expect(await db.query('select * from pragma_journal_mode, pragma_foreign_keys')).toEqual([
    { journal_mode: 'wal', foreign_keys: 1 },
  ]);
  expect(statSync(join(app.root, 'storage', 'app.db')).mode & 0o007).toBe(0);
  await app.close();
  await expect(db.query('select 1')).rejects.toThrow('the app has been closed');
});

test('a missing SQLite file reads as empty, and is found once another app has made it', async () => {
  const app = await openApp();
  const db = app.run(() => inject(Database));
  expect(await db.query('select name from sqlite_master')).toEqual([]);
  expect(await db.iterate('select 1 as one').next()).toMatchObject({ value: { one: 1 } });
  await expect(db.query('select * from items')).rejects.toThrow('no such table');
  expect(existsSync(join(app.root, 'storage'))).toBe(false);

  await (await open(`sqlite:${app.root}/storage/app.db`)).execute('create table items (n int)');
  expect(await db.query('select name from sqlite_master')).toEqual([{ name: 'items' }]);
});

test('a SQLite file that cannot be reached is not taken for a missing one', async () => {
  const db = await open('sqlite:notes.txt/app.db', {}, { 'notes.txt': 'no folder' });
  await expect(db.query('select 1')).rejects.toThrow('Cannot open the SQLite file');
});

test("waiting for another connection's SQLite lock leaves the event loop free", async () => {
  const url = await emptyDatabase('sqlite:temporary');
  const [holder, waiter, impatient] = [await open(url), await open(url), await open(url, { timeout: 0.05 })];
  await holder.query('create table items (n int)');
  const [locked, release] = [deferred(), deferred()];
  const held = holder.transaction(() => locked.resolve() ?? release);
  await locked;
  const waiting = waiter.execute('insert into items values (1)');
  await expect(impatient.query('insert into items values (2)')).rejects.toMatchObject({ code: 'database_busy' });
  expect(await waiter.query('select * from items')).toEqual([]);
  release.resolve();
  expect(await Promise.all([held, waiting])).toEqual([undefined, 1]);
});

test('a file that is no SQLite database is named', async () => {
  const db = await open('sqlite:notes.txt', {}, { 'notes.txt': 'just some text, '.repeat(20) });
  await expect(db.query('select 1')).rejects.toThrow(/Cannot open the SQLite file .*notes.txt: file is not a database/);
});

test('SQLite works in memory', async () => {
  const db = await open('sqlite::memory:');
  await db.transaction(() => db.query('create table items (n int)'));
  expect(await db.query('select * from items')).toEqual([]);
});

test("one app's transaction is not another's", async () => {
  const tables = { items: [] };
  const [first, second] = [await appWithTables(undefined, tables), await appWithTables(undefined, tables)];
  await first.db.transaction(() => second.db.query('insert into items default values'));
  expect([await first.db.query('select * from items'), await second.db.query('select * from items')]).toEqual([
    [],
    [{ id: 1 }],
  ]);
});

test("a run of SQLite lookups sees each of another connection's commits, and leaves no lock behind", async () => {
  const { app } = await appWithTables('sqlite:temporary', { notes: [{ name: 'views', type: 'int' }] });
  await app.run(async () => {
    const other = new Sqlite(inject(ConfigService).get('database.path'), { timeout: 0 });
    other.pragma('synchronous = off');
    const Note = entity('notes');
    await Note.create({ views: 0 });
    for (let views = 1; views < 100; views++) {
      other.exec(`update notes set views = ${views}`);
      expect(await Note.getObjectById(1)).toMatchObject({ views });
    }
    await vi.waitFor(() => expect(other.pragma('wal_checkpoint(truncate)')).toMatchObject([{ busy: 0 }]));
    other.close();
  });
});
