import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exporting, openApp } from '../../test/support/apps.ts';
import { ConfigService, inject } from '../index.ts';
import { parseDatabaseUrl } from './database-url.ts';

const databaseOf = async (env, files = {}) =>
  (await openApp(files, { env })).run(() => inject(ConfigService).get('database'));

test.each([
  [{}, { driver: 'sqlite', path: 'storage/app.db', host: null }],
  [{ DATABASE_URL: 'sqlite:///var/app.db' }, { driver: 'sqlite', path: '/var/app.db' }],
  [{ DATABASE_URL: 'sqlite:C:\\data\\app.db' }, { path: 'C:\\data\\app.db' }],
  [{ DATABASE_URL: 'sqlite:///C:/data/app.db' }, { path: 'C:/data/app.db' }],
  [
    { DATABASE_URL: ' PostgreSQL://ann:tea%40five@[::1]:5433/shop?sslmode=require ' },
    {
      driver: 'postgres',
      host: '::1',
      port: 5433,
      username: 'ann',
      password: 'tea@five',
      dbname: 'shop',
      ssl: true,
      path: null,
    },
  ],
  [
    { DB_HOST: 'db', DB_USER: 'ann', DB_PASSWORD: 'true', DB_NAME: 'shop' },
    { driver: 'mysql', host: 'db', username: 'ann', password: 'true', dbname: 'shop', url: null, path: null },
  ],
  [{ DB_HOST: 'db', DB_NAME: 'shop', DB_PORT: '5432' }, { driver: 'postgres' }],
  [{ DB_HOST: 'db', DB_NAME: 'shop', DB_DRIVER: 'postgres', DATABASE_URL: '' }, { driver: 'postgres' }],
  [
    { DATABASE_URL: 'postgres://ann@a/shop', DB_HOST: 'b', DB_PASSWORD: 'tea?five' },
    { host: 'a', password: 'tea?five' },
  ],
])('%j is understood', async (env, database) => {
  expect(await databaseOf(env)).toMatchObject(database);
});

test('a URL replaces the whole address below it, and a part changes only itself', async () => {
  const parts = { '.env': 'DB_HOST=a\nDB_PASSWORD=for-a\nDB_NAME=a' };
  expect(await databaseOf({ DATABASE_URL: 'postgres://b/b' }, parts)).toMatchObject({
    host: 'b',
    password: null,
    dbname: 'b',
  });
  const url = { '.env': 'DATABASE_URL=postgres://ann:pw@a/a' };
  expect(await databaseOf({ DB_NAME: 'b' }, url)).toMatchObject({
    driver: 'postgres',
    host: 'a',
    password: 'pw',
    dbname: 'b',
  });
  const lax = {
    '.env': 'DATABASE_URL=postgres://a/a?sslmode=no-verify',
    'config/config.ts': exporting({ database: { ssl: true } }),
  };
  expect(await databaseOf({ DATABASE_URL: 'postgres://b/b' }, lax)).toMatchObject({ ssl: true });
  const file = { '.env': 'DATABASE_URL=sqlite:a.db' };
  expect(await databaseOf({ DB_HOST: 'b', DB_NAME: 'b' }, file)).toMatchObject({ driver: 'mysql', path: null });
});

test('the database can come from config.ts or from config/auth/db_config.main.ts', async () => {
  const database = { host: 'localhost', port: 3306, username: 'root', password: '', dbname: 'shop' };
  expect(await databaseOf({}, { 'config/config.ts': exporting({ database }) })).toMatchObject({
    driver: 'mysql',
    ...database,
  });

  const auth = (values) => ({ 'config/auth/db_config.main.ts': exporting(values) });
  const main = { database_host: 'db', database_user: 'ann', database_password: 'pw', database_database: 'shop' };
  expect(await databaseOf({}, auth(main))).toMatchObject({
    host: 'db',
    username: 'ann',
    password: 'pw',
    dbname: 'shop',
  });
  await expect(databaseOf({}, auth({ database_usr: 'ann' }))).rejects.toThrow('Did you mean "database_user"?');
});

test.each([
  [{ DATABASE_URL: 'postgres://ann:tea?five@db/shop' }, 'write ? as %3F'],
  [{ DATABASE_URL: 'postgres://ann:12?five@db/shop' }, 'write ? as %3F'],
  [{ DATABASE_URL: 'mysql://ann:12/five@db/shop' }, '/ as %2F'],
  [{ DATABASE_URL: 'mysql://ann:12#five@db/shop' }, '# as %23'],
  [{ DATABASE_URL: 'mysql://ann:tea%five@db/shop' }, '% that starts no escape'],
  [{ DATABASE_URL: 'postgress://ann:five@db/shop' }, 'Did you mean "postgres"?'],
  [{ DATABASE_URL: 'postgres://ann:five@db/shop?ssl=true' }, 'a parameter other than sslmode'],
  [{ DATABASE_URL: 'postgres://ann:five@db' }, 'no database'],
  [{ DATABASE_URL: 'sqlite:a.db?mode=ro' }, 'takes no parameters'],
  [{ DB_DRIVER: 'sqlite', DB_NAME: 'a.db' }, 'SQLite takes a file'],
  [{ DATABASE_URL: '' }, 'DATABASE_URL in the environment): It is empty'],
  [{ DB_HOST: 'db', DB_PASSWORD: 'five' }, 'no database'],
  [{ DATABASE_URL: 'sqlite:a.db', DB_HOST: 'db' }, 'names a SQLite file, and DB_HOST a server'],
])('%j is an error that hides the password, and no fall-back', async (env, message) => {
  const error = await databaseOf(env).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'config_invalid', message: expect.stringContaining(message) });
  expect(inspect(error)).not.toContain('five');
});

test('any escaped user, password and database survive a URL', () => {
  const part = fc.string({ unit: 'grapheme', minLength: 1 }).filter((text) => !/^\.\.?$/.test(text));
  const property = fc.property(part, part, part, (username, password, dbname) => {
    const [user, pass, name] = [username, password, dbname].map(encodeURIComponent);
    expect(parseDatabaseUrl(`mysql://${user}:${pass}@db/${name}`, 'test')).toMatchObject({
      username,
      password,
      dbname,
    });
  });
  fc.assert(property, { seed: 1 });
});
