import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { appWithTables, onEachDatabase } from '../../test/support/databases.ts';
import { DatabaseError, ForeignKeyViolationError, inject, Logger, UniqueViolationError } from '../index.ts';
import { CACHE_SIZE } from './statement.ts';

const TABLES = {
  users: { fields: [{ name: 'name', type: 'varchar', size: 20 }], constraints: [{ type: 'unique', values: ['name'] }] },
  posts: [{ name: 'user_id', type: 'foreign_key', foreign_table: 'users', on_delete: 'RESTRICT' }],
};

const QUOTING = {
  sqlite: 'select 1 as [a?], 2 as `b?`, 3 as "c?", ? as d',
  postgres: String.raw`select $$?$$ as a, $x$ $$ ? $x$ as "b?", E'\'?' as c, /* /* ? */ ? */ '{}'::jsonb ?? 'k' as e, ? as d`,
  mysql: "select 'a\\'?' as a, \"?\" as `b?`, # ?\n ? as d",
};

onEachDatabase('queries', ({ driver, database }) => {
  test('only real placeholders are bound', async () => {
    const { db } = await appWithTables(database);
    expect(db.driver).toBe(driver);
    expect(await db.query("select 'ready?' as a, /* ? */ ? as b -- ?\n, 'it''s ?' as c", ['x'])).toEqual([
      { a: 'ready?', b: 'x', c: "it's ?" },
    ]);
    expect(await db.query(QUOTING[driver], ['x'])).toMatchObject([{ d: 'x' }]);
  });

  test('a parameter stays a value', async () => {
    const { db } = await appWithTables(database, TABLES);
    const names = ["'; drop table users", 'a\\', '?', '$1', '報告 😀'];
    for (const name of names) await db.query('insert into users (name) values (?)', [name]);
    expect(await db.query('select name from users order by id limit ?', [10])).toEqual(names.map((name) => ({ name })));
    expect(await db.query('select id from users where name = ?', [{ name: 1 }])).toEqual([]);
  });

  test('"in (?)" takes a list, and a number or a boolean equals no text', async () => {
    const { db } = await appWithTables(database, TABLES);
    await db.query("insert into users (name) values ('a'), ('b'), ('c')");
    const ids = async (condition, ...values) =>
      (await db.query(`select id from users where ${condition} order by id`, values)).map(({ id }) => id);
    expect(await ids("'?' <> ? and id IN ( ? ) and name not in (?)", 'x', [1, 2], ['a'])).toEqual([2]);
    expect([await ids('name = ?', 0), await ids('name = ?', false), await ids('name in (?)', [0, 0])]).toEqual([
      [],
      [],
      [],
    ]);
    await expect(ids('id not in (?)', [])).rejects.toThrow('is an empty list');
  });

  test('execute counts the matched rows, and counts and sums are numbers', async () => {
    const { db } = await appWithTables(database, TABLES);
    expect(await db.execute('insert into users (name) values (?), (?), (?)', ['ann', 'Ann', 'ann '])).toBe(3);
    expect(await db.execute('update users set name = name where name = ?', ['ann'])).toBe(1);
    expect(await db.query('select count(*) as n, sum(id) as total from users')).toEqual([{ n: 3, total: 6 }]);
    expect(await db.execute('select * from users')).toBe(0);
    expect(await db.query('delete from users')).toEqual([]);
  });

  test('a faulty call is refused with its cause', async () => {
    const { db } = await appWithTables(database, TABLES);
    await expect(db.query('select ?, ?', [1])).rejects.toThrow('2 placeholders (?) and 1 values');
    await expect(db.query('select ?', [undefined])).rejects.toThrow('Parameter 1 is undefined');
    await expect(db.query('select ?', [new Date('x')])).rejects.toThrow('an invalid date');
    await expect(db.query('select ?', [Number.NaN])).rejects.toThrow('Parameter 1 is NaN');
    await expect(db.query('select ?', ['a\0'])).rejects.toMatchObject({ code: 'value_invalid' });
    await expect(db.query('select ?', 'a')).rejects.toThrow('as a list');
    await expect(db.query(' -- nothing')).rejects.toThrow('no statement');
    await expect(db.query('/* x */ BEGIN')).rejects.toThrow('Use transaction(');
    await expect(db.query(`select ${'?,'.repeat(70_000)} 1`)).rejects.toThrow('70000 parameters');
    await expect(db.query("insert into users (name) values ('a'); delete from posts")).rejects.toThrow(DatabaseError);
    await expect(db.query('select * from nowhere')).rejects.toMatchObject({ code: 'query_failed' });
    expect(await db.query('select * from users;')).toEqual([]);
  });

  test('a broken constraint is a typed error, whose log does not hold the value', async () => {
    const { app, db } = await appWithTables(database, TABLES);
    await db.query('insert into users (name) values (?)', ['private']);
    await db.query('insert into posts (user_id) values (1)');

    const duplicate = await db.query('insert into users (name) values (?)', ['private']).catch((error) => error);
    expect(duplicate).toBeInstanceOf(UniqueViolationError);
    expect(duplicate).toMatchObject({ code: 'unique_violation', message: expect.stringMatching(/users.name/) });
    app.run(() => inject(Logger)).error('failed', { duplicate });
    expect(inspect(app.logs, { depth: 9 })).not.toContain('private');
    await expect(db.query('insert into posts (user_id) values (9)')).rejects.toThrow(ForeignKeyViolationError);
    await expect(db.query('delete from users')).rejects.toThrow(ForeignKeyViolationError);
    const add = (name) => db.query('insert into users (name) values (?)', [name]);
    await expect(add('x'.repeat(21))).rejects.toMatchObject({ code: 'value_invalid' });
    await expect(add(null)).rejects.toMatchObject({ code: 'query_failed' });
  });

  test('cached statements follow a change to their table, inside a transaction too', async () => {
    const { db } = await appWithTables(database, TABLES, { config: { database: { pool_size: 1 } } });
    const read = () => db.query('select * from users where id = ?', [1]);
    await db.query("insert into users (name) values ('ann')");
    await read();
    await db.query('alter table users add column admin boolean default true');
    expect(await db.transaction(read)).toEqual([{ id: 1, name: 'ann', admin: true }]);
    expect(await read()).toEqual([{ id: 1, name: 'ann', admin: true }]);
  });

  test('more statements than the cache holds all work', async () => {
    const { db } = await appWithTables(database);
    for (let n = 0; n < CACHE_SIZE * 2 + 10; n++) expect(await db.query(`select ${n} as n`)).toEqual([{ n }]);
  });
});
