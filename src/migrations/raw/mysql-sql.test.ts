import fc from 'fast-check';
import { expect, test } from 'vitest';
import { onEachDatabase } from '../../../test/support/databases.ts';
import { insert, int, key, project, raw, table, text, trigger } from '../../../test/support/migrations.ts';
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
