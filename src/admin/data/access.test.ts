import { expect, test } from 'vitest';
import { dataApp, LIBRARY, rowsOf, wordsOf } from '../../../test/support/admin-data.ts';
import { tablesMigration } from '../../../test/support/apps.ts';
import { ApiKeys, adminData, entity, Users } from '../../index.ts';

test('each route answers a visitor, a stranger, a reader, an editor, an API key and an administrator as the table says', async () => {
  const { app, admin, holder, insert, service, withKey, db } = await dataApp();
  await insert('books', { title: 'Typhoon', cover: new Uint8Array([1]) });
  const root = await service(Users).find('root');
  const key = withKey((await service(ApiKeys).create(root.id, { name: 'Script' })).secret);
  const user = (...rights) => ({
    as: { id: root.id, groups: [], rights: rights.map((right) => `admin.data.${right}`) },
  });
  const callers = [
    {},
    user('authors.change'),
    user('books', 'authors'),
    user('books.change', 'authors'),
    key,
    { as: root },
  ];
  const table = {
    'GET ': [401, 403, 200, 200, 403, 200],
    'GET /1': [401, 403, 200, 200, 403, 200],
    'GET /1/download?field=cover': [401, 403, 200, 200, 403, 200],
    'GET /choices?field=author_id': [401, 403, 200, 200, 403, 200],
    'GET /choices?field=tags': [401, 403, 404, 404, 403, 200],
    'GET /export': [401, 403, 200, 200, 403, 200],
    'GET /new': [401, 403, 403, 200, 403, 200],
    'GET /delete?id=1': [401, 403, 403, 200, 403, 200],
    'POST /new': [401, 403, 403, 303, 403, 303],
    'POST /1': [401, 403, 403, 303, 403, 303],
    'POST /delete?id=2&id=1': [401, 403, 403, 303, 403, 303],
  };
  const answers = {};
  for (const route of Object.keys(table)) {
    const [method, path] = route.split(' ');
    const form = {
      do: 'yes',
      _form: path.includes('delete') ? 'delete' : 'save',
      seen: 'en',
      'values[title]': 'Youth',
    };
    answers[route] = [];
    for (const caller of callers) {
      const [url, request] = [`/admin/data/books${path}`, method === 'POST' ? { form } : {}];
      const answer = await (caller === key
        ? key.send(method, url, request)
        : app.request(method, url, { ...request, ...caller }));
      answers[route].push(answer.status);
    }
  }
  expect(answers).toEqual(table);
  expect(await db.query('select id from books')).toEqual([{ id: 3 }]);

  const offers = async (person) =>
    /New record|Delete selected|Save/.test(wordsOf(await person.get('books')) + wordsOf(await person.get('books/3')));
  expect([await offers(holder('books')), await offers(admin)]).toEqual([false, true]);
});

test('a hidden column is not shown, searched, filtered, sorted by, exported, written or audited', async () => {
  const { admin, insert, row, changes } = await dataApp();
  await insert('authors', { name: 'Conrad', pin: 'zq4711' });
  const form = await admin.get('authors/1');
  const seen = /name="seen" value="([^"]+)"/.exec(form.text)[1];
  await admin.send(form, { name: 'J. Conrad', pin: '0000' }, { seen: `${seen} pin:a:b` });
  expect(await row('authors')).toMatchObject({ name: 'J. Conrad', pin: 'zq4711' });

  for (const path of ['authors', 'authors/1', 'authors/export', 'authors/delete?id=1', 'books/choices?field=author_id'])
    expect((await admin.get(path)).text, path).toSatisfy(
      (text) => text.includes('Conrad') && !/zq4711|\bpin\b/i.test(text),
    );
  for (const query of ['search=zq4711', 'is.pin=zq4711', 'has.pin=zq', 'sort=pin'])
    expect(await admin.labels(`authors?${query}`), query).toEqual([]);
  expect((await admin.get('authors/export?is.pin=zq4711')).status).toBe(422);
  expect((await admin.get('authors/1/download?field=pin')).status).toBe(404);
  await admin.fill('authors/delete?id=1');
  expect(JSON.stringify(await changes())).toSatisfy(
    (text) => text.includes('data.deleted') && !/zq4711|pin/.test(text),
  );
});

test('of a table that the user may not read, only the keys are seen', async () => {
  const { holder, insert, row } = await dataApp();
  await insert('authors', [{ name: 'Conrad' }, { name: 'Melville' }]);
  await insert('tags', { name: 'Storms' });
  await insert('books', { title: 'Typhoon', author_id: 1 });
  await insert('book_tags', { book_id: 1, tag_id: 1 });
  const editor = holder('books.change');
  for (const path of ['books', 'books/1', 'books/new', 'books/export', 'books/delete?id=1'])
    expect((await editor.get(path)).text, path).not.toMatch(/Conrad|Melville|Storms/);
  expect(await editor.labels('books?is.author_id=Conrad')).toEqual([]);
  for (const author_id of ['Melville', '99'])
    expect(wordsOf(await editor.fill('books/1', { author_id }))).toContain(
      'Author: No single record has this ID or name.',
    );
  await editor.fill('books/1', { author_id: '2', tags: [] });
  expect(await row('books')).toMatchObject({ author_id: 2 });
  expect(wordsOf(await holder('books', 'authors', 'tags').get('books/1'))).toMatch(/Author Melville .* Tags Storms/);
});

test('a column that refers to an account has its address only for those who may see the users', async () => {
  const { admin, holder, row } = await dataApp({
    files: {
      ...tablesMigration({ posts: [{ name: 'user_id', type: 'foreign_key', foreign_table: 'sys_users' }] }),
      'admin/data.ts': `import { adminData, entity } from 'keelson';
        export const posts = adminData(class extends entity('posts') {});
        export const pending = adminData(class extends entity('not_migrated_yet') {});`,
    },
  });
  await admin.fill('posts/new', { user_id: 'root@example.com' });
  expect(await row('posts')).toEqual({ id: 1, user_id: 1 });
  expect((await admin.get('posts')).text).toContain('<a href="/admin/users/1">root@example.com</a>');
  for (const path of ['posts', 'posts/1', 'posts/choices?field=user_id'])
    expect((await holder('posts.change').get(path)).text).not.toContain('root@');
});

test('the options name, order and limit the screens', async () => {
  const { admin, holder, insert, row, app } = await dataApp({
    files: {
      ...LIBRARY,
      'translations/en.json': '{ "shelf": "The shelf", "State": "Stage" }',
      'admin/data.ts': `import { adminData, entity } from 'keelson';
        export const books = adminData(class extends entity('books') {}, {
          title: 'shelf', menu: 'Stock', right: 'admin.data.shelf', label: (book) => book.title.toUpperCase(),
          captions: { pages: 'Length' }, columns: ['title', 'pages'], search: ['blurb', 'pages'], filters: ['state'],
          order: { title: 'asc' }, readOnly: ['pages'], operations: ['update'],
        });
        export const authors = adminData(class extends entity('authors', { hidden: ['name'] }) {});
        export const tags = adminData(class extends entity('tags') {}, { columns: ['nme'] });`,
    },
  });
  await insert('books', [
    { title: 'Nostromo', pages: 480, blurb: 'Silver' },
    { title: 'Youth', pages: 40, blurb: null },
  ]);
  const list = await holder('shelf').get('books');
  expect(wordsOf(list)).toMatch(/^ The shelf Search Stage All .* Filter Title Length Nostromo 480 Youth 40 2 records/);
  expect(list.text).toContain('>Stock<');
  for (const [search, found] of [
    ['silver', 1],
    ['480', 1],
    ['Nostromo', 0],
  ])
    expect(rowsOf(await admin.get(`books?search=${search}`))).toHaveLength(found);
  expect(wordsOf(await admin.get('books/1'))).toContain('NOSTROMO');
  await admin.fill('books/1', { title: 'Victory', pages: '1' });
  expect(await row('books')).toMatchObject({ title: 'Victory', pages: 480 });
  for (const path of ['books/new', 'books/delete?id=1', 'books/export'])
    expect((await admin.get(path)).status).toBe(404);

  expect(wordsOf(await admin.get('authors/new'))).toContain('the column name needs a value, and has no input');
  await admin.get('tags');
  expect(app.reports.at(-1).message).toMatch(/tags\.nme, which is hidden or no base field.*"name"/);
});

test.each([
  [{ colums: [] }, /no option "colums"/],
  [{ columns: 'title' }, /columns of adminData\(\) must be a list of fields/],
  [{ operations: ['edit'] }, /a list of create, update, delete, export/],
  [{ order: { title: 'up' } }, /order of adminData/],
  [{ right: 'two words' }, /for books needs a right/],
])('%j is refused when it is declared', (options, message) => {
  expect(() => adminData(class extends entity('books') {}, options)).toThrow(message);
});

test('a delete does not reach through a cascade into a table whose own screens offer none', async () => {
  const files = {
    ...LIBRARY,
    'admin/data.ts': `import { adminData, entity } from 'keelson';
      export const authors = adminData(class extends entity('authors') {});
      export const books = adminData(class extends entity('books') {}, { operations: ['update'] });`,
  };
  const { admin, insert, db } = await dataApp({ files });
  await insert('authors', [{ name: 'Conrad' }, { name: 'Unread' }]);
  await insert('books', { title: 'Typhoon', author_id: 1 });
  const allowed = await admin.get('authors/delete?id=2');
  await admin.send(Object.assign(await admin.get('authors/delete?id=2'), { path: 'authors/delete?id=1' }));
  await admin.send(allowed);
  expect([await db.query('select name from authors'), await db.query('select title from books')]).toEqual([
    [{ name: 'Conrad' }],
    [{ title: 'Typhoon' }],
  ]);
});
