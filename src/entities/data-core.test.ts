import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { installedApp, tablesMigration } from '../../test/support/apps.ts';
import { emptyDatabase, onEachDatabase, testsInApp } from '../../test/support/databases.ts';
import { keelson, startScript } from '../../test/support/processes.ts';
import { DataCore, entity, FactoryCore, InvalidValueError, inject, LogService } from '../index.ts';

const TABLES = {
  persons: [
    { name: 'name', type: 'varchar', size: 20 },
    { name: 'country', type: 'varchar', size: 20, default: 'NL' },
    { name: 'pin', type: 'varchar', size: 20, default: '4711' },
    { name: 'tiny', type: 'tinyint', default: 5 },
    { name: 'big', type: 'bigint', null: true },
    { name: 'cash', type: 'decimal', size: '10,2', default: '5' },
    { name: 'fortune', type: 'decimal', size: '30,2', default: '5' },
    { name: 'weight', type: 'double', default: 5 },
    { name: 'photo', type: 'blob', null: true },
  ],
};

class Person extends entity('persons', { baseFields: ['name', 'country', 'pin'], hidden: ['pin'] }) {
  async greeting() {
    return `Hello ${this.name}`;
  }
}
class Whole extends entity('persons') {}

onEachDatabase('DataCore', ({ database }) => {
  const inApp = testsInApp(database, TABLES);

  inApp('fields are read and written one by one, base fields or not', async () => {
    const person = await Person.create({ name: 'ann' });
    await person.updateField('tiny', 9);
    await person.updateField('country', 'BE');
    expect(person).toBeInstanceOf(DataCore);
    expect([Person.tableName, Person.baseFields]).toEqual(['persons', ['name', 'country', 'pin']]);
    expect(person.getBaseFields()).toEqual({ id: 1, name: 'ann', country: 'BE' });
    expect([await person.getField('tiny'), await person.getField('cash')]).toEqual([9, '5.00']);
    await expect(person.getField('1; drop')).rejects.toMatchObject({ code: 'schema_mismatch' });

    await Person.updateMany({ id: 1 }, { name: 'bea' });
    await person.reload();
    expect([person.name, await Person.exists(1), await Person.exists(2), await Person.exists('x')]).toEqual([
      'bea',
      true,
      false,
      false,
    ]);
    await person.delete();
    await expect(person.getField('tiny')).rejects.toMatchObject({ code: 'row_missing' });
    await expect(new Person().delete()).rejects.toThrow('Use Person.getObjectById()');
  });

  inApp('getObject gives the one match or null, and refuses to choose among several', async () => {
    await Person.createMany([{ name: 'ann' }, { name: 'bea' }]);
    expect([(await Person.getObject({ name: 'bea' })).id, await Person.getObject({ name: 'cy' })]).toEqual([2, null]);
    for (const find of [() => Person.getObject({ country: 'NL' }), () => Person.getObjectInfo({})]) {
      await expect(find()).rejects.toMatchObject({ code: 'too_many_rows' });
    }
    await expect(Person.getObject()).rejects.toThrow('is undefined');
  });

  inApp('the Info and Data finders give what a method gives, on the class and through FactoryCore', async () => {
    class Card extends Person {
      async getInfo() {
        return { label: this.name.toUpperCase() };
      }
    }
    await Person.createMany([{ name: 'ann' }, { name: 'bea' }]);
    const factory = inject(FactoryCore);
    const bea = { id: 2, name: 'bea', country: 'NL' };
    for (const find of [
      (type, name, ...rest) => type[name](...rest),
      (type, name, ...rest) => factory[name](type, ...rest),
    ]) {
      expect(await find(Person, 'getObjectInfoById', 2)).toEqual(bea);
      expect(await find(Person, 'getObjectInfoById', 3)).toBeNull();
      expect(await find(Card, 'getObjectInfo', { id: 1 })).toEqual({ label: 'ANN' });
      expect(await find(Person, 'getObjectsInfo', { offset: 1, limit: -1 })).toEqual([bea]);
      expect(await find(Person, 'getObjectDataById', 'greeting', 1)).toBe('Hello ann');
      expect(await find(Person, 'getObjectData', 'greeting', { name: 'cy' })).toBeNull();
      expect(await find(Card, 'getObjectsData', 'greeting', { order: { name: 'desc' } })).toEqual([
        'Hello bea',
        'Hello ann',
      ]);
      for (const name of ['delete', 'constructor', 'name', 'toString', undefined]) {
        await expect(find(Person, 'getObjectsData', name)).rejects.toThrow('has no data method');
      }
      expect(await find(Person, 'countObjects')).toBe(2);
    }
  });

  inApp('a hidden field can be read and filtered by, and reaches no JSON, copy or log', async (_, app) => {
    const person = await Person.create({ name: 'ann' });
    await person.update({ pin: '4712' });
    inject(LogService).error('default', 'Seen', { person });
    const outputs = [person, { ...person }, person.getInfo(), await Person.paginate(), app.logs].map((value) =>
      JSON.stringify(value),
    );
    expect([...outputs, inspect(person)].filter((text) => text.includes('ann') && !text.includes('4712'))).toHaveLength(
      6,
    );
    expect((await Person.getObject({ pin: '4712' })).pin).toBe('4712');
    await expect(Person.paginateByCursor({ order: { pin: 'asc' } })).rejects.toThrow('is hidden');
    await expect(entity('persons', { hidden: ['pim'] }).getObjects()).rejects.toThrow('Did you mean "pin"?');
  });

  inApp('neighbouring bigints stay distinct, in JSON too', async () => {
    class Big extends entity('persons', { baseFields: ['big', 'photo'] }) {}
    await Big.createMany(
      [9007199254740992n, 9007199254740993n].map((big) => ({ name: 'a', big, photo: Buffer.from('hi') })),
    );
    expect(JSON.stringify(await Big.getObjects({ filter: { big: { in: [9007199254740993n, 1] } } }))).toBe(
      '[{"id":2,"big":"9007199254740993","photo":"aGk="}]',
    );
  });

  inApp('a decrease stops at its minimum, of which 0 is one, and never raises', async () => {
    const row = await Whole.create({ name: 'a', big: 5 });
    for (const field of ['tiny', 'big', 'cash', 'fortune', 'weight']) {
      const seen = [];
      for (const step of [[], [2, 0], [200, 1], [5, 0], [1, 3], [2, false], [100, -10]]) {
        await row.decreaseField(field, ...step);
        seen.push(Number(row[field]));
      }
      expect(seen, field).toEqual([4, 2, 1, 0, 0, -2, -10]);
    }
    await row.decreaseField('cash', 1e12, -20);
    expect(row.cash).toBe('-20.00');
    await row.update({ fortune: '1234567890123456789.03', big: null });
    await row.decreaseField('fortune', '0.02', '1234567890123456789.02');
    await row.increaseField('big', 9007199254740993n);
    expect([row.fortune, row.big]).toEqual(['1234567890123456789.02', 9007199254740993n]);
  });

  inApp('parallel decreases all count, down to the minimum', async () => {
    const row = await Whole.create({ name: 'a', tiny: 50 });
    await Promise.all(Array.from({ length: 20 }, () => row.decreaseField('tiny', 2, 0)));
    expect(await row.getField('tiny')).toBe(10);
    await Promise.all(Array.from({ length: 20 }, () => row.decreaseField('tiny', 3, 0)));
    expect(await row.getField('tiny')).toBe(0);
  });

  inApp('a sum that leaves its column is the same error everywhere', async () => {
    const row = await Whole.create({ name: 'a', big: 2n ** 63n - 1n, weight: 1.7e308 });
    const steps = { tiny: 123, big: 1, cash: '99999999', fortune: '9'.repeat(28), weight: 1.7e308 };
    for (const [field, amount] of Object.entries(steps)) {
      const error = await row.increaseField(field, amount).catch((thrown) => thrown);
      expect(error, field).toBeInstanceOf(InvalidValueError);
      expect(error.message).toBe(`persons.${field} would be outside of what the column can hold.`);
    }
    await expect(row.increaseField('cash', '0.001')).rejects.toThrow('2 after it');
    await expect(row.increaseField('name')).rejects.toThrow('does not hold a number');
    expect(await Whole.getObjectById(1)).toEqual(row);
  });

  test('200 increases from two processes add 200', async () => {
    const root = installedApp(tablesMigration(TABLES));
    const env = { DATABASE_URL: await emptyDatabase(database) };
    await keelson(root, ['db:migrate'], env);
    const run = async (body) => startScript(root, `const Person = k.entity('persons'); ${body}`, env).done;
    await run("await Person.createMany([{ name: 'sum', big: 0 }, { name: 'ready', tiny: 0 }])");
    const worker = `const [sum, ready] = await Person.getObjects();
      await ready.increaseField('tiny');
      while ((await ready.getField('tiny')) < 2);
      await Promise.all(Array.from({ length: 100 }, () => sum.increaseField('big')));`;
    expect(await Promise.all([run(worker), run(worker)])).toMatchObject(Array(2).fill({ code: 0, stderr: '' }));
    expect((await run('console.log(String((await Person.getObjectById(1)).big))')).stdout).toBe('200\n');
  });
});
