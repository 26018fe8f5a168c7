import { expect, test } from 'vitest';
import { onEachDatabase, testsInApp } from '../../test/support/databases.ts';
import { entity } from '../index.ts';
import { ERRORS } from '../kernel/index.ts';

const TABLES = {
  notes: [
    { name: 'title', type: 'varchar', size: 20 },
    { name: 'order', type: 'int', default: 0 },
    { name: 'email', type: 'varchar', size: 20, null: true },
    { name: 'meta', type: 'json', null: true },
  ],
  sums: [
    { name: 'price', type: 'decimal', size: '10,2' },
    { name: 'wide', type: 'decimal', size: '20,2', null: true },
    { name: 'big', type: 'bigint' },
    { name: 'count', type: 'int' },
    { name: 'weight', type: 'double' },
  ],
};

class Note extends entity('notes') {
  shout() {
    return this.title.toUpperCase();
  }
}

test('new with an id or with values is refused, and names what to use', () => {
  for (const given of [5, { title: 'a' }])
    expect(() => new Note(given)).toThrow('Use Note.getObjectById() or Note.create()');
});

onEachDatabase('entities', ({ database }) => {
  const inApp = testsInApp(database, TABLES);

  inApp('a row is created, read, updated and deleted', async () => {
    const note = await Note.create({ title: 'hello', email: undefined });
    expect(note).toBeInstanceOf(Note);
    expect(JSON.stringify(note)).toBe('{"id":1,"title":"hello","order":0,"email":null,"meta":null}');

    await note.update({ title: 'bye', email: 'a@b', order: undefined, id: 1 });
    await note.update({});
    expect(note.shout()).toBe('BYE');
    expect(await Note.getObjectById(1)).toEqual(note);

    await note.delete();
    expect(await Note.getObjectById(1)).toBeNull();
    await expect(note.update({ title: 'gone' })).rejects.toMatchObject({ code: 'row_missing' });
  });

  inApp('a row that is required is found, or is an error with the status 404', async () => {
    const note = await Note.create({ title: 'a' });
    expect(await Note.requireObjectById(1)).toEqual(note);
    await expect(Note.requireObjectById(2)).rejects.toMatchObject({
      code: 'row_missing',
      message: 'There is no Note with the id 2.',
    });
    expect(ERRORS.row_missing.status).toBe(404);
  });

  inApp("a sum is exact, and of its column's kind", async () => {
    const Sum = entity('sums');
    const sums = (filter) =>
      Promise.all(['price', 'wide', 'big', 'count', 'weight'].map((field) => Sum.sumField(field, filter)));
    expect(await sums()).toEqual(['0.00', '0.00', 0n, 0, 0]);
    const row = { big: 2n ** 63n - 1n, count: 2 ** 31 - 1 };
    await Sum.createMany([
      { ...row, price: '0.10', wide: '123456789012345678.01', weight: 0.1 },
      { ...row, price: '0.20', wide: '0.01', weight: 0.2 },
      { ...row, price: '-5', wide: null, weight: 1e300 },
    ]);
    expect(await sums({ price: { gt: 0 } })).toEqual([
      '0.30',
      '123456789012345678.02',
      2n ** 64n - 2n,
      2 ** 32 - 2,
      0.1 + 0.2,
    ]);
    expect(await sums({ id: 3 })).toEqual(['-5.00', '0.00', row.big, row.count, 1e300]);
    await expect(Note.sumField('title')).rejects.toThrow('notes.title does not hold a number');
  });

  inApp('an object holds its id and its base fields only', async () => {
    class Title extends entity('notes', { baseFields: ['title'] }) {}
    expect({ ...(await Title.create({ title: 'a', email: 'hidden' })) }).toEqual({ id: 1, title: 'a' });
  });

  inApp('an id that no row can have finds nothing', async () => {
    await Note.create({ title: 'a' });
    for (const id of [2 ** 40, 1.5, '1 or 1', '1abc', { gt: 0 }, null]) expect(await Note.getObjectById(id)).toBeNull();
    expect(await Note.getObjectById('1')).toMatchObject({ id: 1 });
    await expect(Note.getObjectById(undefined)).rejects.toThrow('is undefined');
  });

  inApp('a given id is kept, and the next one follows it', async () => {
    await Note.create({ id: 7, title: 'a' });
    await Note.create({ id: 3, title: 'b' });
    expect((await Note.create({ title: 'c' })).id).toBe(8);
  });

  inApp('rows are filtered, ordered and paged', async () => {
    for (const [title, order, email] of [
      ['a', 2, 'x'],
      ['b', 1, null],
      ['c', 2, null],
      ['d', 30, 'y'],
    ]) {
      await Note.create({ title, order, email });
    }
    const titles = async (options) => (await Note.getObjects(options)).map(({ title }) => title).join('');
    expect(await titles()).toBe('abcd');
    expect(await titles({ filter: { email: null, order: 2 } })).toBe('c');
    expect(await titles({ filter: { order: { gt: 1, lt: 30 } } })).toBe('ac');
    expect(await titles({ filter: { title: 'x'.repeat(99) } })).toBe('');
    expect(await titles({ order: { order: 'desc' } })).toBe('dcab');
    expect(await titles({ order: { email: 'asc', id: 'desc' } })).toBe('cbad');
    expect([
      await titles({ offset: 1, limit: 2 }),
      await titles({ offset: 3, limit: -1 }),
      await titles({ limit: 0 }),
    ]).toEqual(['bc', 'd', '']);
    expect(await Note.countObjects({ order: { gte: 2 } })).toBe(3);
  });

  inApp('mistakes are named before any SQL runs', async () => {
    await expect(Note.getObjects({ filter: { email: undefined } })).rejects.toThrow('notes.email is undefined');
    await expect(Note.getObjects({ filter: { email: {} } })).rejects.toThrow('is empty');
    await expect(Note.getObjects({ title: 'a' })).rejects.toThrow('has no option "title"');
    await expect(Note.getObjects({ order: { 'id; drop': 'asc' } })).rejects.toMatchObject({ code: 'filter_invalid' });
    await expect(Note.getObjects({ order: { id: 'asc; drop' } })).rejects.toThrow("must be 'asc' or 'desc'");
    await expect(Note.getObjects({ limit: '1' })).rejects.toThrow('whole numbers');
    await expect(Note.create({ titel: 'a' })).rejects.toThrow('no column "titel". Did you mean "title"?');
    await expect(Note.create({})).rejects.toThrow('notes.title must be given');
    await expect(Note.create({ title: null })).rejects.toThrow('notes.title must not be null');
    await expect(entity('note').getObjects()).rejects.toThrow('"note" does not exist. Did you mean "notes"?');
  });

  inApp('a JSON field that was changed in place is saved', async () => {
    const note = await Note.create({ title: 'a', meta: { tags: [] } });
    note.meta.tags.push('new');
    await note.update({ meta: note.meta });
    expect((await Note.getObjectById(1)).meta).toEqual({ tags: ['new'] });
  });

  inApp('parallel increases all count', async () => {
    const note = await Note.create({ title: 'a' });
    await Promise.all(Array.from({ length: 30 }, () => note.increaseField('order')));
    await note.increaseField('order', -5);
    expect(note.order).toBe(25);
    await expect(note.increaseField('order', 2 ** 31 - 1)).rejects.toMatchObject({ code: 'value_invalid' });
  });

  inApp('each of several parallel increases gets a number of its own, in a transaction too', async (db) => {
    await Note.create({ title: 'a' });
    const next = async () => {
      const note = await Note.getObjectById(1);
      await note.increaseField('order');
      return note.order;
    };
    const three = () => Promise.all([next(), next(), next()]);
    expect([...(await three()), ...(await db.transaction(three))].sort()).toEqual([1, 2, 3, 4, 5, 6]);
  });

  inApp('a filter may hold a number that the column could not', async () => {
    await Note.create({ title: 'a' });
    expect([await Note.countObjects({ order: { lt: 1e10 } }), await Note.countObjects({ id: 3e9 })]).toEqual([1, 0]);
  });

  inApp('columns can be added and dropped while the app runs', async (db) => {
    await Note.create({ title: 'a' });
    await db.query('alter table notes add column pinned boolean');
    expect(await Note.create({ title: 'b', pinned: true })).toMatchObject({ pinned: true });
    await db.query('alter table notes drop column pinned');
    expect(await Note.getObjectById(2)).not.toHaveProperty('pinned');
  });
});
