import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CHECKOUT, installedApp } from '../../../test/support/apps.ts';
import { onEachDatabase } from '../../../test/support/databases.ts';
import {
  insert,
  int,
  key,
  migrationFiles,
  modify,
  project,
  raw,
  table,
  text,
  trigger,
} from '../../../test/support/migrations.ts';
import { keelson } from '../../../test/support/processes.ts';
import { mysqlForms } from '../../database/dialects/postgres/syntax.ts';
import { translateMysql } from '../../database/index.ts';
import { readDdl } from './read-ddl.ts';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

onEachDatabase("MySQL's SQL", ({ database }) => {
  test('DDL is read into actions, so that it runs, is checked and is undone', async () => {
    const p = await project(database);
    await p.run([
      table(
        'users',
        [text('name'), text('mail'), int('age'), int('spare')],
        [
          { type: 'unique', values: ['name', 'mail'] },
          { type: 'index', name: 'by_age', values: ['age'] },
        ],
      ),
      table('unused'),
      trigger('users', 'noop', 'BEFORE UPDATE', 'SET NEW.name = NEW.name'),
      insert('users', { name: 'ann', mail: 'a', age: 3, spare: 0 }),
    ]);
    const before = await p.schema();
    await p.run(
      [
        'DROP TRIGGER IF EXISTS `noop`',
        'DROP TABLE `unused`;',
        'ALTER TABLE `users` DROP INDEX `name`',
        'drop index by_age on users',
        'ALTER TABLE `users` ADD `sum` DECIMAL(20,2) NOT NULL DEFAULT 1234567890123456.78 AFTER `name`, DROP `spare`, ADD COLUMN `on` BOOL DEFAULT TRUE',
        "ALTER TABLE `users` CHANGE `mail` `e``mail` VARCHAR(99) NULL DEFAULT 'it\\'s, NOW()' COMMENT 'x', MODIFY age BIGINT(20) NOT NULL DEFAULT -1",
        'ALTER TABLE users RENAME COLUMN name TO nick, RENAME TO `people`',
        "CREATE TABLE `pets` (`id` INT NOT NULL AUTO_INCREMENT, `owner` INT, `kind` ENUM('cat','dog') NOT NULL, PRIMARY KEY (`id`), KEY (`kind`), CONSTRAINT `owned` FOREIGN KEY (`owner`) REFERENCES `people` (`id`) ON DELETE SET NULL) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4",
        'CREATE UNIQUE INDEX one_each ON pets (owner, kind); RENAME TABLE pets TO animals',
        "CREATE TRIGGER `cats` BEFORE INSERT ON `animals` FOR EACH ROW SET NEW.kind = 'cat'",
      ].map((sql) => raw(sql)),
    );
    expect(await p.rows('people')).toEqual([
      { id: 1, nick: 'ann', sum: '1234567890123456.78', 'e`mail': 'a', age: 3n, on: true },
    ]);
    const { people, animals } = await p.schema();
    expect([people.columns['e`mail'].default, people.indexes]).toEqual([{ value: "it's, NOW()" }, {}]);
    expect([Object.keys(animals.indexes).sort(), animals.triggers]).toEqual([['kind', 'one_each', 'owned'], ['cats']]);
    expect(await p.check()).toEqual([]);
    await p.rollBack();
    expect(await p.schema()).toEqual(before);
  });

  test("the clauses of one ALTER TABLE act at once, names ignore case, and unnamed keys get MySQL's names", async () => {
    const p = await project(database);
    await p.run([
      table('p'),
      table('t', [int('a'), int('b'), int('oldName'), int('p_id', { null: true })]),
      insert('t', { a: 1, b: 2, oldName: 3 }),
    ]);
    await p.run(
      [
        'ALTER TABLE `t` ADD FOREIGN KEY (`p_id`) REFERENCES `p` (`id`), ADD UNIQUE (`a`), ADD INDEX (`a`, `b`)',
        'ALTER TABLE `t` DROP INDEX `p_id`, ADD INDEX `p_id` (`p_id`, `a`)',
        'ALTER TABLE `t` CHANGE `a` `b` INT NOT NULL, CHANGE `b` `a` INT NOT NULL, DROP `oldname`',
        'ALTER TABLE `t` DROP FOREIGN KEY `t_ibfk_1`',
        'CREATE TABLE `u` (`id` INT AUTO_INCREMENT PRIMARY KEY, `mail` VARCHAR(9) UNIQUE) COLLATE=utf8mb4_unicode_ci',
        'LOCK TABLES `t` WRITE; UPDATE `t` SET `a` = `a` * 10; UNLOCK TABLES',
      ].map((sql) => raw(sql)),
    );
    expect([await p.rows('t'), Object.keys((await p.schema()).t.indexes).sort(), await p.check()]).toEqual([
      [{ id: 1, a: 20, b: 1, p_id: null }],
      ['a', 'a_2', 'p_id'],
      [],
    ]);
    await p.db.query('insert into t (a, b) values (20, 5)');
    await expect(p.run([raw('ALTER TABLE `t` DROP `p_id`, ADD UNIQUE KEY `u` (`a`)')])).rejects.toThrow(
      'Nothing of this migration',
    );
    expect((await p.rows('t'))[0]).toHaveProperty('p_id');
  });

  test('the time and UUID functions work in defaults, updates and triggers', async () => {
    const p = await project(database);
    const moment = (name, more) => ({ name, type: 'datetime', null: true, ...more });
    await p.run([
      table('t', [
        text('uid', { default: { function: 'UUID()' } }),
        int('made', { default: { function: 'UNIX_TIMESTAMP()' } }),
        moment('start', { default: { function: 'FROM_UNIXTIME(86400)' } }),
        int('seconds', { null: true }),
        moment('back'),
        moment('touched'),
        text('note', { null: true }),
        { name: 'done', type: 'boolean', default: 0 },
      ]),
      trigger('t', 'touch', 'BEFORE UPDATE', 'SET NEW.touched = NOW(), NEW.back = FROM_UNIXTIME(NEW.made)'),
      raw('INSERT INTO `t` (`done`) VALUES (0), (0)'),
      raw(
        "UPDATE `t` SET `seconds` = UNIX_TIMESTAMP(`start`), `done` = 1, `note` = 'NOW() `x` \\'?' # why?\n WHERE `done` = 0 AND `id` > ?",
        [0],
      ),
    ]);
    const rows = await p.rows('t');
    for (const row of rows) {
      expect(row).toMatchObject({
        uid: expect.stringMatching(UUID),
        start: new Date(86_400_000),
        seconds: 86_400,
        done: true,
        note: "NOW() `x` '?",
      });
      expect(row.back).toEqual(new Date(row.made * 1000));
      expect(Math.abs(row.touched - row.back) + Math.abs(row.back - Date.now())).toBeLessThan(600_000);
    }
    expect(new Set(rows.map(({ uid }) => uid)).size).toBe(2);
  });

  test('REPLACE INTO deletes what clashes with any unique key, children included, and inserts', async () => {
    const p = await project(database);
    await p.run([
      table(
        'v',
        [text('module', { default: 'app' }), text('name'), text('value', { null: true })],
        [{ type: 'unique', values: ['module', 'name'] }],
      ),
      table('kids', [key('v', 'v', { on_delete: 'CASCADE' })]),
      ...['a', 'b', 'c'].map((name) => insert('v', { name, value: 'old' })),
      insert('kids', { v: 1 }),
    ]);
    await p.run([
      raw("REPLACE INTO `v` (`name`, `value`) VALUES (?, 'x, y'), ('d', ?)", ['a', 'z']),
      raw("REPLACE INTO v SET id = 2, name = 'c'"),
    ]);
    expect((await p.rows('v')).map(({ id, name, value }) => [id, name, value])).toEqual([
      [2, 'c', null],
      [4, 'a', 'x, y'],
      [5, 'd', 'z'],
    ]);
    expect(await p.rows('kids')).toEqual([]);
  });
});

describe.skipIf(!process.env.TEST_MYSQL_URL)('on MySQL itself', () => {
  const database = process.env.TEST_MYSQL_URL;

  test('a change keeps the collation, comment and precision of a column that another tool made', async () => {
    const p = await project(database);
    await p.db.query(`create table t (id int primary key, token varchar(9) collate utf8mb4_bin comment 'why',
      at datetime(6) default current_timestamp(6), clock time(3)) collate utf8mb4_general_ci`);
    await p.db.query("insert into t values (1, 'AbC', '2031-03-09 10:00:00.123456', '10:00:00.5')");
    await p.run([
      modify('t', text('token')),
      modify('t', { name: 'at', type: 'datetime', default: 'CURRENT_TIMESTAMP' }),
      raw('ALTER TABLE `t` CHANGE `clock` `hour` TIME(3) NULL'),
      raw('ALTER TABLE `t` MODIFY `at` DATETIME NULL'),
    ]);
    expect(await p.db.query("select token = 'abc' as same, concat(at, ' ', hour) as exact from t")).toEqual([
      { same: 0, exact: '2031-03-09 10:00:00.123456 10:00:00.500' },
    ]);
    expect((await p.db.query('show create table t'))[0]['Create Table']).toContain("COMMENT 'why'");
  });

  test('steps that share variables, temporary tables or the last id fail and resume together', async () => {
    const p = await project(database);
    await p.run([table('a', [int('n')]), insert('a', { id: 100, n: 5 })]);
    const start = [
      'insert into a (n) values (6)',
      'set @id = last_insert_id()',
      'create temporary table kept as select * from a',
      'delete from a',
    ].map((sql) => raw(sql));
    await expect(p.run([...start, raw('insert into a select id, @id from keptt')])).rejects.toThrow(
      'Nothing of this migration',
    );
    await p.write(2, [...start, raw('insert into a select id, @id - id from kept')]).migrate();
    expect((await p.rows('a')).at(-1).n).toBe(0);

    const first = [raw('select max(id) into @m from a'), table('b', [int('n')])];
    await expect(p.run([...first, raw('insert into typo values (@m)')])).rejects.toThrow('stays: action 1, action 2');
    const mended = raw('insert into b (n) values (@m)');
    await expect(p.write(3, [...first, mended]).migrate()).rejects.toThrow('action 3 uses @m, which was lost');
    await p.write(3, [...first, first[0], mended]).migrate();
    expect(await p.rows('b')).toHaveLength(1);
  });

  test('with foreign keys switched off a parent can go first, and the next migration has them on again', async () => {
    const p = await project(database);
    await p.run([table('a'), table('b', [key('a', 'a')]), table('c'), table('d', [key('c', 'c')])]);
    p.add([raw('SET FOREIGN_KEY_CHECKS=0; DROP TABLE a; DROP TABLE b')]);
    await expect(p.run([insert('d', { c: 9 })])).rejects.toThrow('would refer to one that does not exist');
    expect(await p.tables()).toEqual(['c', 'd']);
  });
});

test.each([
  'ALTER TABLE `t` ADD `a` INT UNSIGNED',
  'ALTER TABLE `t` ADD `a` TIMESTAMP DEFAULT CURRENT_TIMESTAMP ON UPDATE CURRENT_TIMESTAMP',
  'ALTER TABLE `t` ADD `a` TEXT COLLATE latin1_bin',
  'ALTER TABLE `t` DROP `a`, ADD FULLTEXT KEY k (`b`)',
  'ALTER TABLE `t` ADD UNIQUE (`a`(10))',
  'ALTER TABLE `other`.`t` DROP `a`',
  'DROP TEMPORARY TABLE `t`',
  'DROP VIEW `t`',
  'CREATE TABLE `t` (`id` INT PRIMARY KEY) ENGINE=MEMORY',
  'create table t (id integer primary key, name text)',
  'create index i on t (a) where a > 0',
  'alter table t add price numeric',
])('%s has a part without an action, and is not read', async (sql) => {
  expect(await readDdl(sql, sql.includes('`'))).toBeUndefined();
});

test('whatever a string holds, translation and reading leave it as it is', async () => {
  const content = fc.string({
    unit: fc.constantFrom(
      "'",
      '"',
      '`',
      '\\',
      '?',
      ';',
      ',',
      '#',
      '-- ',
      'NOW()',
      'UUID()',
      ' = 1',
      'keelson_marker_0',
    ),
  });
  const property = fc.asyncProperty(content, async (value) => {
    const literal = `'${value.replace(/['\\]/g, '\\$&')}'`;
    expect(translateMysql(`UPDATE \`t\` SET a = ${literal}`, mysqlForms)).toBe(
      `UPDATE "t" SET a = '${value.replaceAll("'", "''")}'`,
    );
    expect(await readDdl(`ALTER TABLE t ADD a ENUM(${literal}) DEFAULT ${literal}`, true)).toMatchObject([
      { field: { values: [value], default: value } },
    ]);
  });
  await fc.assert(property, { seed: 1 });
});

test('REPLACE INTO deletes no row for an index that is unique among other rows only', async () => {
  const p = await project('sqlite:temporary');
  await p.run([
    table('tags', [text('name'), int('shown')]),
    raw({ sqlite: 'create unique index shown_tags on tags (name) where shown = 1' }),
    insert('tags', { name: 'a', shown: 0 }),
    raw("REPLACE INTO `tags` (name, shown) VALUES ('a', 0)"),
  ]);
  expect(await p.rows('tags')).toHaveLength(2);
});

test('the built package reads DDL with a parser of its own, and has its licence', async () => {
  const root = installedApp(migrationFiles([table('users'), raw('ALTER TABLE `users` ADD `age` BIGINT(20) NULL')]));
  expect((await keelson(root, ['db:migrate', '--dry-run'])).stdout).toContain('add column "age" bigint');

  const read = (file) => readFileSync(join(CHECKOUT, 'dist', file), 'utf8');
  const loadsIt = (file) => /(?:import|require)\("(?:node-sql-parser|big-integer)/.test(read(`chunks/${file}`));
  expect(readdirSync(join(CHECKOUT, 'dist/chunks')).filter(loadsIt)).toEqual([]);
  expect(read('THIRD-PARTY-LICENSES.txt')).toMatch(/node-sql-parser .*Apache License.*big-integer/s);
});
