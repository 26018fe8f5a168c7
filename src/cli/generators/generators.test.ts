import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { copyOfApp, openApp, tablesMigration, tempFolder, writeFiles } from '../../../test/support/apps.ts';
import { compile, keelson } from '../../../test/support/processes.ts';
import { AppFolder, inject } from '../../kernel/index.ts';
import { endpointFiles, entityFiles, jobFiles, pageFiles, taskFiles, writeNewFiles } from './index.ts';

const USE = `import assert from 'node:assert/strict';
  import { test } from 'node:test';
  import { inject, QueueService } from 'keelson';
  import { createTestApp } from 'keelson/testing';
  import { OrderLine } from '../entities/order-line.ts';
  import { sendPdfCopy } from '../jobs/billing/send-pdf-copy.ts';

  test('all of it runs', async () => {
    await using app = await createTestApp();
    const as = await app.createUser();
    const { id } = await app.run(() => OrderLine.create({ code: 'a', price: '1.5', user_id: as.id }));
    const line = await app.run(() => OrderLine.getObjectById(id));
    assert.deepEqual([line?.price, line?.state, line?.count, line?.at, line?.remark], ['1.50', 'new', 3, '12:30:00', null]);
    assert.ok(line?.made_at instanceof Date);
    await assert.rejects(app.run(() => OrderLine.create({ code: 'a', price: 1, user_id: as.id })), { code: 'unique_violation' });

    assert.equal((await app.post('/api/orders/place', { name: 'Ann' })).status, 401);
    assert.deepEqual((await app.post('/api/orders/place', { name: 'Ann' }, { as })).json, { greeting: 'Hello Ann' });
    assert.match((await app.get('/shop/products/5')).text, /<header>.*<h1>Products/s);
    assert.equal((await app.get('/shop/products/five')).status, 404);
    await app.run(() => inject(QueueService).dispatch(sendPdfCopy({ id })));
    await app.runJobs();
    await app.runTask('cleanUp');
    assert.deepEqual(app.logs.filter(({ channel }) => channel === 'default').map(({ message }) => message), ['Send pdf copy', 'Clean up']);
  });`;

test('what the generators write compiles and runs', async () => {
  const root = copyOfApp('template', { 'tests/made.test.ts': USE });
  const columns = `code:VARCHAR:20:unique price:decimal:10.2 user_id:foreign_key:sys_users:cascade state:enum:new,paid:default=new
    count:int:index:default=3 at:time:default=12:30 made_at:datetime:default=now remark:text:null`;
  const made = await Promise.all(
    [
      ['make:entity', 'order line', ...columns.split(/\s+/)],
      ['make:endpoint', 'api\\Orders\\place.ts'],
      ['make:page', '/shop/products/:id'],
      ['make:job', 'billing/SendPDFCopy'],
      ['make:task', 'clean_up', '--schedule', '0 3 * * *'],
    ].map((args) => keelson(root, args)),
  );
  expect(made.map(({ stdout, stderr }) => stdout.replace(/\d[\d_]+/, '') + stderr)).toEqual([
    'Made migrations/create_order_lines.ts\nMade entities/order-line.ts\n',
    'Made api/orders/place.ts\n',
    'Made pages/shop/products/id.tsx\n',
    'Made jobs/billing/send-pdf-copy.ts\n',
    'Made tasks/clean-up.ts\n',
  ]);
  await keelson(root, ['db:migrate']);
  const [compiled, tested] = await Promise.all([compile(root), keelson(root, ['test', 'tests/made.test.ts'])]);
  expect(compiled).toBe('');
  expect(tested.stdout).toMatch(/pass 1\b/);
});

test.each([
  ['Category', undefined, 'categories'],
  ['Key', undefined, 'keys'],
  ['Address', undefined, 'addresses'],
  ['Größe', undefined, 'grosses'],
  ['News', undefined, 'news'],
  ['Person', "o'people", `"o'people"`],
])('the entity %s gets its table', async (name, table, expected) => {
  const files = await (await openApp()).run(() => entityFiles(inject(AppFolder), name, ['n:int'], table));
  expect(Object.values(files)).toEqual(Array(2).fill(expect.stringContaining(expected)));
});

test.each([
  ['title', 'The column "title" cannot be read. Write name:type'],
  ['title:text:nul', 'The column "title:text:nul" cannot be read'],
  ['title:varchr:5', /"title:varchr:5".*varchar/],
  ['title:varchar', 'needs a size, as in title:varchar:255'],
  ['owner:foreign_key', 'needs a table, as in owner:foreign_key:sys_users'],
  ['state:enum', 'lists no values'],
  ['count:int:default=many', 'the default of "count"'],
  ['owner:foreign_key:people', 'there is no table "people"'],
  ['price:decimal:null', 'write something like price:decimal:10.2'],
  ['title:string', 'write something like title:varchar:255'],
  ['a:int A:text', 'already has a column "a"'],
])('the column %s is refused', async (columns, message) => {
  const app = await openApp();
  await expect(app.run(() => entityFiles(inject(AppFolder), 'Note', columns.split(' '), undefined))).rejects.toThrow(
    message,
  );
});

test('a name or a schedule that would break the app is refused', async () => {
  expect(() => jobFiles('delete')).toThrow('"delete" is taken in such a file. Add a word, as in deleteNotes.');
  expect(() => taskFiles('task', undefined)).toThrow('is taken');
  expect(() => taskFiles('sweep', 'nightly')).toThrow('--schedule: "nightly" is no schedule');
  await expect(endpointFiles('2fa')).rejects.toThrow('"2fa" cannot be a name');
  await expect(endpointFiles('a'.repeat(201))).rejects.toThrow('up to 200');
  await expect(pageFiles(new AppFolder(tempFolder()), ':id/:id')).rejects.toThrow('needs a path');
});

test('a path or a table that is taken is refused, even one that a pending migration makes', async () => {
  const app = await openApp({
    ...tablesMigration({ notes: [] }),
    'config/config.ts': 'export default {};',
    'api/notes.ts': "import { endpoint } from 'keelson'; export const create = endpoint({ handle() {} });",
  });
  await app.run(async () => {
    const folder = inject(AppFolder);
    await expect(endpointFiles('notes/create')).rejects.toThrow(
      'api/notes.ts (create) answers /api/notes/create already',
    );
    await expect(pageFiles(folder, 'login')).rejects.toThrow('answers /login already');
    await expect(entityFiles(folder, 'Note', ['n:int'], undefined)).rejects.toThrow('"notes" already exists');
    await expect(entityFiles(folder, 'Tag', [], undefined)).rejects.toThrow(
      'There is no table "tags". Give its columns',
    );
    expect(Object.keys(await entityFiles(folder, 'Note', [], undefined))).toEqual(['entities/note.ts']);
    expect(Object.keys(await entityFiles(folder, 'Tag', ['note_id:foreign_key:notes'], undefined))).toHaveLength(2);
  });
});

test('no name leads out of its folder, or into the code', () => {
  const piece = fc.constantFrom('a', 'Bc', '1', '..', '.', '/', '\\', ' ', '-', "'", '`', '\n', 'é', ':', '*/');
  let accepted = 0;
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 5 }), (pieces) => {
      let files = {};
      try {
        files = jobFiles(pieces.join(''));
      } catch (error) {
        return void expect(error.code).toBe('command_failed');
      }
      accepted += 1;
      expect(Object.entries(files)).toEqual([
        [
          expect.stringMatching(/^jobs(?:\/[a-z][a-z\d-]*)+\.ts$/),
          expect.stringMatching(/const \w+ = .*info\('[\w ]+',/s),
        ],
      ]);
    }),
    { seed: 1, numRuns: 1000 },
  );
  expect(accepted).toBeGreaterThan(20);
});

test('nothing is written over a file, or outside an app', async () => {
  const root = writeFiles(tempFolder(), { 'jobs/send.tsx': 'mine' });
  expect(() => writeNewFiles(new AppFolder(root), { 'tasks/a.ts': '', ...jobFiles('send') })).toThrow(
    'jobs/send.tsx exists already',
  );
  expect(existsSync(join(root, 'tasks'))).toBe(false);
  expect((await keelson(root, ['make:job', 'other'])).stderr).toContain('config/config.ts does not exist');
  expect(readdirSync(join(root, 'jobs'))).toEqual(['send.tsx']);
});
