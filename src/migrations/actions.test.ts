import { expect, test } from 'vitest';
import { onEachDatabase } from '../../test/support/databases.ts';
import {
  addColumn,
  insert,
  int,
  key,
  modify,
  project,
  raw,
  table,
  text,
  trigger,
} from '../../test/support/migrations.ts';
import { createTable, entity, UniqueViolationError } from '../index.ts';

const unique = (...values) => ({ type: 'unique', values });
const constrain = (table_name, constraint, more = {}) => ({ type: 'add_constraint', table_name, constraint, ...more });

onEachDatabase('actions', ({ driver, database }) => {
  test('columns are added, renamed, changed and dropped, and the rows follow', async () => {
    const p = await project(database);
    await p.run([
      table('notes', [text('title'), text('views'), { name: 'kind', type: 'enum', values: ['a'] }, int('old')]),
      insert('notes', { title: 'x', views: '12', kind: 'a', old: '0' }),
    ]);
    await p.run([
      addColumn('notes', { name: 'seen', type: 'datetime', null: true, after: 'title' }),
      addColumn('notes', { name: 'pinned', type: 'boolean', default: '1' }),
      addColumn('notes', int('required')),
      addColumn('notes', { name: 'made', type: 'timestamp', default: { function: 'NOW()' } }),
      { type: 'rename_column', table_name: 'notes', name: 'kind', new_name: 'sort' },
      modify('notes', { name: 'sort', type: 'enum', values: ['b', 'a'], default: 'b' }),
      modify('notes', int('views')),
      { type: 'drop_column', table_name: 'notes', name: 'old' },
      { type: 'rename_table', table_name: 'notes', new_name: 'Memos' },
      insert('Memos', { id: 7, title: 'y', views: 1, required: 2 }),
      insert('Memos', { title: 'z', views: { function: '1 + 1' }, required: 3 }),
    ]);
    const common = { seen: null, pinned: true, made: expect.any(Date) };
    expect(await p.rows('Memos')).toEqual([
      { id: 1, title: 'x', views: 12, sort: 'a', required: 0, ...common },
      { id: 7, title: 'y', views: 1, sort: 'b', required: 2, ...common },
      { id: 8, title: 'z', views: 2, sort: 'b', required: 3, ...common },
    ]);
    expect(await p.check()).toEqual([]);
  });

  test.each([
    [{ type: 'int' }, 1, { type: 'boolean' }, true],
    [{ type: 'boolean' }, true, { type: 'varchar', size: 5 }, '1'],
    [{ type: 'int' }, 5, { type: 'decimal', size: '20,2' }, '5.00'],
    [{ type: 'decimal', size: '20,2' }, '5.00', { type: 'bigint' }, 5n],
    [{ type: 'decimal', size: '5,2' }, '5.10', { type: 'text' }, '5.10'],
    [{ type: 'double' }, 0.25, { type: 'decimal', size: '5,2' }, '0.25'],
    [{ type: 'date' }, '2031-03-09', { type: 'datetime' }, new Date('2031-03-09')],
    [{ type: 'text' }, '2031-03-09 14:05:00', { type: 'datetime' }, new Date('2031-03-09T14:05Z')],
    [{ type: 'text' }, '{"a": [1]}', { type: 'json' }, { a: [1] }],
    [{ type: 'text' }, 'a,b', { type: 'set', values: ['a', 'b'] }, ['a', 'b']],
    [{ type: 'set', values: ['a', 'b'] }, 'a,b', { type: 'text' }, 'a,b'],
    [{ type: 'text' }, 'ü', { type: 'blob' }, Buffer.from('ü')],
  ])('%j holding %j becomes %j, and back', async (from, value, to, converted) => {
    const p = await project(database);
    await p.run([table('t', [{ name: 'c', ...from }]), insert('t', { c: value })]);
    await p.run([modify('t', { name: 'c', ...to })]);
    expect([await p.rows('t'), await p.check()]).toEqual([[{ id: 1, c: converted }], []]);
    await p.rollBack();
    expect([await p.states(), await p.check()]).toEqual([
      ['executed', 'pending'],
      expect.not.arrayContaining([expect.objectContaining({ code: 'drift' })]),
    ]);
  });

  test.each([
    [{ type: 'varchar', size: 9 }, 'abcd ', { type: 'varchar', size: 4 }, 'at most 4 characters'],
    [{ type: 'decimal', size: '5,2' }, '1.25', { type: 'decimal', size: '5,1' }, '1 after it'],
    [{ type: 'double' }, 1.5, { type: 'int' }, 'whole number'],
    [{ type: 'datetime' }, '2031-03-09 14:05:00', { type: 'date' }, 'be a day'],
    [{ type: 'bigint' }, '9007199254740993', { type: 'double' }, 'at most 15 digits'],
    [{ type: 'enum', values: ['0', '1'] }, '0', { type: 'boolean' }, 'to varchar first'],
    [{ type: 'int' }, 1, { type: 'enum', values: ['0', '1'] }, 'to varchar first'],
    [{ type: 'int', null: true }, null, { type: 'int' }, 'not be null'],
  ])('%j holding %j is never cut or rounded to %j', async (from, value, to, problem) => {
    const p = await project(database);
    await p.run([table('t', [{ name: 'c', ...from }]), insert('t', { c: value })]);
    const before = await p.rows('t');
    await expect(p.run([modify('t', { name: 'c', ...to })])).rejects.toThrow(
      new RegExp(`in 1 row. In the row with id 1 it .*${problem}`),
    );
    expect(await p.rows('t')).toEqual(before);
  });

  test('constraints are added and dropped, and two tables may use one name', async () => {
    const p = await project(database);
    const byName = { type: 'index', name: 'by_name', values: ['name'] };
    await p.run([
      table('a', [text('name'), text('mail')], [byName]),
      table('b', [text('name')], [byName]),
      constrain('a', unique('name', 'mail'), { concurrently: true }),
      insert('a', { name: 'x', mail: 'y' }),
    ]);
    const again = () => p.db.query("insert into a (name, mail) values ('x', 'y')");
    await expect(again()).rejects.toThrow(UniqueViolationError);
    await p.run([
      { type: 'drop_constraint', table_name: 'a', name: 'unique_a_name_mail' },
      { type: 'drop_constraint', table_name: 'b', name: 'by_name' },
    ]);
    await again();
    const { a, b } = await p.schema();
    expect([Object.keys(a.indexes), b.indexes, await p.check()]).toEqual([['by_name'], {}, []]);
  });

  test('foreign keys are added, changed and dropped', async () => {
    const p = await project(database);
    const link = { table_name: 'kids', column: 'parent', foreign_table: 'parents', foreign_field: 'id' };
    await p.run([
      table('parents'),
      table('kids', [int('parent', { null: true })]),
      ...[1, 2].flatMap((id) => [insert('parents', { id }), insert('kids', { parent: id })]),
    ]);
    await p.run([{ type: 'add_foreign_key', ...link }]);
    await expect(p.db.query('delete from parents')).rejects.toMatchObject({ code: 'foreign_key_violation' });
    await p.run([
      { type: 'modify_foreign_key', ...link, constraint_name: 'foreign_kids_parent', on_delete: 'set null' },
    ]);
    await p.db.query('delete from parents where id = 1');
    await p.run([{ type: 'drop_foreign_key', table_name: 'kids', constraint_name: 'foreign_kids_parent' }]);
    await p.db.query('delete from parents');
    expect([(await p.rows('kids')).map(({ parent }) => parent), await p.check()]).toEqual([[null, 2], []]);
    await expect(p.run([{ type: 'add_foreign_key', ...link }])).rejects.toThrow(
      'would refer to one that does not exist',
    );
  });

  test('a table can be renamed and its name used again, keys and all', async () => {
    const p = await project(database);
    const posts = table('posts', [key('user_id', 'users'), text('slug')], [unique('slug')]);
    await p.run([table('users'), posts, { type: 'rename_table', table_name: 'posts', new_name: 'old_posts' }, posts]);
    await p.run([{ type: 'drop_column', table_name: 'posts', name: 'user_id' }]);
    expect([Object.keys((await p.schema()).old_posts.foreignKeys), await p.check()]).toEqual([
      ['foreign_posts_user_id'],
      [],
    ]);
  });

  test('long constraint names stay distinct, stable and within 63 bytes', async () => {
    const p = await project(database);
    const name = 'c'.repeat(50);
    await p.run([
      table('parents'),
      table(
        name,
        ['a', 'b'].map((end) => key(`${'k'.repeat(20)}_${end}`, 'parents')),
      ),
    ]);
    expect(Object.keys((await p.schema())[name].foreignKeys).sort()).toEqual([
      expect.stringMatching(/^foreign_c{46}_[\da-f]{8}$/),
      expect.stringMatching(/^foreign_c{46}_[\da-f]{8}$/),
    ]);
    await p.run([
      { type: 'drop_foreign_key', table_name: name, constraint_name: `foreign_${name}_${'k'.repeat(20)}_a` },
    ]);
    expect(await p.check()).toEqual([]);
  });

  test('SET NEW triggers change the row, and set off no other trigger', async () => {
    const p = await project(database);
    await p.run([
      table('log', [text('line')]),
      table('users', [
        text('name'),
        text('Slug', { null: true }),
        int('edits', { default: 0 }),
        { name: 'changed', type: 'datetime', null: true },
      ]),
      trigger('users', 'on_insert', 'before insert', 'SET NEW.Slug = lower(NEW.name)'),
      trigger('users', 'on_update', 'BEFORE UPDATE', 'SET NEW.changed = CURRENT_TIMESTAMP, NEW.edits = OLD.edits + 1'),
      trigger(
        'users',
        'logged',
        'AFTER UPDATE',
        'BEGIN INSERT INTO `log` (`line`) VALUES (NEW.name); INSERT INTO `log` (`line`) VALUES ("a;b"); END',
      ),
    ]);
    await p.app.run(async () => {
      const user = await entity('users').create({ name: 'ANN' });
      expect(user).toMatchObject({ Slug: 'ann', edits: 0, changed: null });
      await user.update({ name: 'Bo' });
      expect(user).toMatchObject({ Slug: 'ann', edits: 1, changed: expect.any(Date) });
    });
    expect([(await p.rows('log')).map(({ line }) => line), await p.check()]).toEqual([['Bo', 'a;b'], []]);

    await expect(p.run([{ type: 'drop_table', table_name: 'log' }])).rejects.toThrow('"logged" still uses "log"');
    const rename = { type: 'rename_column', table_name: 'users', name: 'edits', new_name: 'version' };
    await expect(p.write(2, [rename]).migrate()).rejects.toThrow('the trigger "on_update" still uses "edits"');
    await p.write(2, [rename, { type: 'drop_trigger', name: 'on_update' }]).migrate();
    await p.db.query("update users set name = 'Cy'");
    expect(await p.rows('users')).toMatchObject([{ version: 1 }]);
  });

  test("changing a parent's column keeps its children, index, trigger, view and next id", async () => {
    const p = await project(database);
    await p.run([
      table('parents', [text('name'), int('n', { default: 0 })], [unique('name')]),
      table('kids', [key('a', 'parents', { on_delete: 'CASCADE' }), key('b', 'parents', { on_delete: 'SET NULL' })]),
      trigger('parents', 'counts', 'BEFORE UPDATE', 'SET NEW.n = OLD.n + 1'),
      raw('create view names as select id, n from parents'),
      ...['a', 'b', 'c'].map((name) => insert('parents', { name })),
      insert('kids', { a: 1, b: 2 }),
      raw('delete from parents where id = 3'),
    ]);
    await p.run([modify('parents', text('name', { null: true }))]);

    expect(await p.rows('kids')).toEqual([{ id: 1, a: 1, b: 2 }]);
    await p.db.query('insert into parents (name) values (null)');
    await p.db.query("update parents set name = 'z' where id = 4");
    expect(await p.rows('names')).toEqual([
      { id: 1, n: 0 },
      { id: 2, n: 0 },
      { id: 4, n: 1 },
    ]);
    await expect(p.db.query("insert into parents (name) values ('a')")).rejects.toThrow(UniqueViolationError);
    await p.db.query('delete from parents where id = 1');
    expect(await p.rows('kids')).toEqual([]);
  });

  test('a table that is empty keeps its index, trigger and next id too', async () => {
    const p = await project(database);
    const made = (name) => [
      table(name, [text('name')], [unique('name')]),
      trigger(name, `${name}_up`, 'BEFORE INSERT', 'SET NEW.name = upper(NEW.name)'),
    ];
    await p.run([...made('unused'), ...made('emptied'), insert('emptied', { name: 'a' }), raw('delete from emptied')]);
    await p.run(
      ['unused', 'emptied'].flatMap((name) => [
        addColumn(name, int('n', { default: 1 })),
        modify(name, text('name', { size: 9 })),
        insert(name, { name: 'b' }),
      ]),
    );
    expect([await p.rows('unused'), await p.rows('emptied'), await p.check()]).toEqual([
      [{ id: 1, name: 'B', n: 1 }],
      [{ id: 2, name: 'B', n: 1 }],
      [],
    ]);
  });

  test('rows written in the same migration as a change of column obey their foreign keys', async () => {
    const p = await project(database);
    await p.run([
      table('nodes', [key('up', 'nodes', { on_delete: 'CASCADE', null: true }), text('name', { default: '' })]),
      table('pins', [key('node', 'nodes', { on_delete: 'SET NULL', on_update: 'CASCADE' })]),
      ...[null, 1, 2, null].map((up) => insert('nodes', { up })),
      ...[3, 4].map((node) => insert('pins', { node })),
    ]);
    const change = modify('nodes', { name: 'name', type: 'text', default: '' });
    await p.run([change, raw('delete from nodes where id = 1'), raw('update nodes set id = 9 where id = 4')]);
    expect([(await p.rows('nodes')).map(({ id }) => id), (await p.rows('pins')).map(({ node }) => node)]).toEqual([
      [9],
      [null, 9],
    ]);
    await expect(p.run([change, insert('pins', { node: 77 })])).rejects.toThrow(
      'would refer to one that does not exist',
    );
  });

  test('a task runs with entities, by its name or a PHP class name', async () => {
    const p = await project(database, {
      'tasks/fill.ts': `import { entity, task } from 'keelson';
        export const addNote = task({ run: () => entity('notes').create({ title: 'task' }) });
        export class FillNotesTask { execute() { return entity('notes').create({ title: 'class', n: 1 }); } }`,
    });
    const run = (task) => ({ type: 'run_task', task });
    await expect(p.run([table('notes', [text('title')]), run('addNotes')])).rejects.toThrow(
      'action 2: There is no task "addNotes". Did you mean "addNote"?',
    );
    await p
      .write(1, [
        table('notes', [text('title')]),
        run('addNote'),
        addColumn('notes', int('n', { null: true })),
        run('App\\Tasks\\FillNotesTask'),
      ])
      .migrate();
    expect(await p.rows('notes')).toEqual([
      { id: 1, title: 'task', n: null },
      { id: 2, title: 'class', n: 1 },
    ]);
  });

  test('SQL can be given for each database', async () => {
    const p = await project(database);
    const query = Object.fromEntries(
      ['sqlite', 'postgres', 'mysql'].map((name) => [name, `insert into t (name) values ('${name}')`]),
    );
    await p.run([table('t', [text('name')]), raw(query), raw({ [driver]: '' })]);
    expect(await p.rows('t')).toEqual([{ id: 1, name: driver }]);
    await expect(p.run([raw({})])).rejects.toThrow(`there is no SQL for ${driver}`);
  });

  test('the builder makes a table with a key of its own', async () => {
    const p = await project(database);
    await p.run([
      createTable('Tags')
        .addSerial('tagId')
        .addString('label', 32)
        .addBool('shown', { default: true })
        .primaryKey('tagId')
        .unique('label'),
      createTable('links')
        .addForeignKey('tag', 'Tags', { foreign_field: 'tagId' })
        .addInt('place')
        .primaryKey('tag', 'place'),
      insert('Tags', { label: 'a' }),
      insert('links', { tag: 1, place: 1 }),
    ]);
    expect([await p.rows('Tags', 'tagId'), await p.check()]).toEqual([[{ tagId: 1, label: 'a', shown: true }], []]);
    await p.rollBack();
    expect(await p.tables()).toEqual([]);
  });
});

test('the builder yields the same action as writing it out', () => {
  const built = createTable('t')
    .addString('a', 5)
    .addString('b')
    .addDecimal('c', 8, 2, { null: true })
    .addEnum('d', ['x'])
    .addJson('e')
    .addDateTime('f')
    .index('a', 'c');
  const fields = [
    { name: 'a', type: 'varchar', size: 5 },
    { name: 'b', type: 'text' },
    { name: 'c', type: 'decimal', size: '8,2', null: true },
    { name: 'd', type: 'enum', values: ['x'] },
    { name: 'e', type: 'json' },
    { name: 'f', type: 'datetime' },
  ];
  expect(built.toAction()).toEqual(table('t', fields, [{ type: 'index', values: ['a', 'c'] }]));
});

test("a SQLite rebuild keeps another tool's checks, collations, computed columns and partial indexes", async () => {
  const p = await project('sqlite:temporary');
  await p.db.query(`create table t (id integer primary key, mail text not null collate nocase unique default 'x', -- the, address
    age int check (age >= 0), twice int generated always as (age * 2), up int references t on delete set null, code text unique)`);
  await p.db.query('create index adults on t (age) where age >= 18');
  await p.db.query("insert into t (mail, age, up, code) values ('Ann', 20, 1, 'c')");
  await p.run([modify('t', text('mail', { null: true })), raw('DROP INDEX code ON t')]);

  expect(await p.db.query("select twice from t indexed by adults where mail = 'ANN' and age >= 18")).toEqual([
    { twice: 40 },
  ]);
  await expect(p.db.query("insert into t (mail) values ('ANN')")).rejects.toThrow(UniqueViolationError);
  await expect(p.db.query('insert into t (age) values (-1)')).rejects.toMatchObject({ code: 'value_invalid' });
  await expect(p.db.query('insert into t (up) values (9)')).rejects.toMatchObject({ code: 'foreign_key_violation' });
  expect(await p.db.execute("insert into t (code) values ('c')")).toBe(1);
});
