import { expect, test } from 'vitest';
import {
  addColumn,
  insert,
  int,
  key,
  modify,
  nameOf,
  project,
  raw,
  table,
  text,
  trigger,
} from '../../test/support/migrations.ts';

const field = (given) => table('t', [{ name: 'title', ...given }]);
const BASE = [table('users', [text('name')]), table('posts', [key('user_id', 'users')])];

test.each([
  [field({ type: 'varchar' }), 'varchar "title" needs a size, such as size: 255'],
  [field({ type: 'varchr', size: 5 }), 'Did you mean "varchar"?'],
  [field({ type: 'int', nullable: true }), '"nullable" is not a known key. Did you mean "null"?'],
  [field({ type: 'int', default: 'many' }), 'the default of "title" must be a whole number'],
  [field({ type: 'decimal', size: '2,5' }), 'decimal "title" needs a size'],
  [field({ type: 'set', values: ['a,b'] }), 'no comma'],
  [field({ type: 'foreign_key' }), 'needs a foreign_table'],
  [field(key('title', 'users', { on_delete: 'set null', null: false })), 'both SET NULL and null: false'],
  [field(key('title', 'user')), 'there is no table "user". Did you mean "users"?'],
  [field(key('title', 'users', { foreign_field: 'name' })), 'needs users.name to be unique'],
  [table('t', [int('a'), int('A')]), 'already has a column "a"'],
  [table('t', [text('id')]), 'every table gets an "id"'],
  [table('t', [], [{ type: 'unique', values: ['a'] }]), '"t" has no column "a"'],
  [table('users'), 'the table "users" already exists'],
  [table('sys_mine'), "are the framework's"],
  [{ type: 'add_colum' }, 'Did you mean "add_column"?'],
  ['drop table users', 'an action is an object'],
  [addColumn('users', text('name')), 'already has a column "name"'],
  [addColumn('users', int('a', { after: 'nam' })), 'Did you mean "name"?'],
  [modify('posts', text('user_id')), 'the foreign key "foreign_posts_user_id" would not fit'],
  [modify('users', { name: 'id', type: 'bigint' }), 'the database fills "id" itself'],
  [{ type: 'drop_table', table_name: 'users' }, '"posts" has a foreign key to "users"'],
  [{ type: 'drop_column', table_name: 'users', name: 'id' }, 'is in the primary key'],
  [{ type: 'drop_constraint', table_name: 'posts', name: 'foreign_posts_user_id' }, 'Drop the foreign key first'],
  [{ type: 'drop_foreign_key', table_name: 'posts', constraint_name: 'x' }, 'It has: foreign_posts_user_id'],
  [{ type: 'drop_trigger', name: 'none' }, 'there is no trigger "none"'],
  [trigger('users', 'a', 'AFTER UPDATE', "SET NEW.name = ''"), 'only by a BEFORE trigger'],
  [trigger('users', 'a', 'BEFORE UPDATE', "SET NEW.title = ''"), 'uses "title", which is not a column'],
  [trigger('users', 'a', 'BEFORE INSERT', 'SET NEW.name = OLD.name'), 'has no OLD row'],
  [insert('users', {}), 'users.name must be given'],
  [insert('users', { name: 'x'.repeat(51) }), 'users.name must have at most 50 characters'],
  [raw('ALTER TABLE `users` DROP `nam`'), 'Did you mean "name"?'],
  [raw('update users set name = ?'), 'more placeholders'],
  [raw('update users set name = 1', [1]), 'fewer placeholders'],
  [raw('COMMIT'), 'the migration has its own transaction'],
])('%j is refused with its place, before anything runs', async (action, message) => {
  const p = await project('sqlite:temporary');
  const error = await p
    .add(BASE)
    .run([table('first'), action])
    .catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'migration_invalid', message: expect.stringContaining(message) });
  expect(error.message).toContain(`migrations/${nameOf(2)}.ts, action 2: `);
  expect(await p.inspector.tableNames()).toEqual([]);
});

test('an enum without values is unchecked text, with a warning', async () => {
  const p = await project('sqlite:temporary');
  const lines = [];
  await p
    .add([field({ type: 'enum', default: 'new' }), insert('t', { title: 'any' })])
    .migrate({ report: (line) => lines.push(line) });
  expect(lines[0]).toMatch(/^Warning: .*action 1: enum "title" lists no values/);
});

test('after SQL that went through as written, an action on its table is judged when its turn comes', async () => {
  const p = await project('sqlite:temporary');
  const actions = [raw('create table made (id integer primary key)'), addColumn('made', int('a', { null: true }))];
  await expect(p.run([...actions, addColumn('other', int('a'))])).rejects.toThrow('there is no table "other"');
  await p.write(1, actions).migrate();
  expect(Object.keys((await p.schema()).made.columns)).toEqual(['id', 'a']);
});

test.each([
  ['migrations/create_notes.ts', 'is not named like a migration'],
  ['migrations/2026_01_31_1200_notes.php', 'is not named like a migration'],
  ['migrations/2026_01_31_120000_notes.php.txt', 'is not named like a migration'],
  ['migrations/old/2026_01_31_120000_notes.ts', 'is not named like a migration'],
  ['migrations/2026_01_31_120000_notes.ts', 'must export default migration'],
  ['db_scheme/one.php', 'is not named like 1.php'],
])('the file %s is reported, not skipped', async (file, message) => {
  const p = await project('sqlite:temporary', { [file]: '', 'migrations/README.md': '', 'migrations/.gitkeep': '' });
  await expect(p.migrate()).rejects.toThrow(`${file} ${message}`);
});
