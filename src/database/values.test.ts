import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { testApp } from '../../test/support/apps.ts';
import { appWithTables, onEachDatabase } from '../../test/support/databases.ts';
import { entity, InvalidValueError, inject } from '../index.ts';
import { Engine } from './engine.ts';

const bytes = (options) => fc.uint8Array(options).map((array) => Buffer.from(array));
const text = (maxLength) => fc.string({ unit: 'binary', maxLength }).filter((value) => !value.includes('\0'));
const instant = fc.date({
  min: new Date('1000-01-01'),
  max: new Date('9999-12-31T23:59:59.999Z'),
  noInvalidDate: true,
});
const decimal = (digits) =>
  fc.bigInt({ min: 1n - 10n ** digits, max: 10n ** digits - 1n }).map((cents) => {
    const plain = (cents < 0n ? -cents : cents).toString().padStart(3, '0');
    return `${cents < 0n ? '-' : ''}${plain.slice(0, -2)}.${plain.slice(-2)}`;
  });
const integer = (bits) => fc.integer({ min: -(2 ** bits), max: 2 ** bits - 1 });
const double = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const MEMBERS = ['a', "it's", 'b\\"c', '{x}'];

/** Each field type: its options, the values that must come back unchanged, a default, and values that must be refused. */
const TYPES = {
  tinyint: [{ size: 1 }, integer(7), -5, [128, 1.5, 'x']],
  smallint: [{}, integer(15), 7, [32_768]],
  mediumint: [{}, integer(23), -7, [2 ** 23]],
  int: [{}, integer(31), 0, [2 ** 31, true]],
  bigint: [{}, fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }), 9007199254740993n, [2n ** 63n, 2 ** 60]],
  decimal: [{ size: '20,2' }, decimal(20n), '5.10', ['1.005', '1e18', 'x']],
  numeric: [{ size: '15,2' }, decimal(15n), '-0.50', [0.1 + 0.2]],
  float: [{}, double, 0.1, [Number.NaN]],
  double: [{}, double, -1.5e300, [Infinity]],
  boolean: [{}, fc.boolean(), true, [1, 'true']],
  char: [{ size: 5 }, text(5).map((value) => value.replace(/ +$/, '')), 'a', ['abcdef']],
  varchar: [{ size: 5 }, text(5), "a'\\?", ['😀'.repeat(6), 5, 'a\0', '\ud800']],
  tinytext: [{}, text(60), '007', ['ü'.repeat(128)]],
  text: [{}, text(99), '', ['x'.repeat(65_536)]],
  mediumtext: [{}, text(99), 'NULL', [[]]],
  longtext: [{}, text(99), 'two\nlines', [{}]],
  enum: [{ values: MEMBERS }, fc.constantFrom(...MEMBERS), "it's", ['A']],
  set: [{ values: MEMBERS }, fc.subarray(MEMBERS), ['a', '{x}'], [['z'], 'a']],
  json: [{}, fc.jsonValue().map((value) => JSON.parse(JSON.stringify(value))), { a: [1, "it's"] }, [{ a: '\0' }]],
  binary: [{ size: 2 }, bytes({ minLength: 2, maxLength: 2 }), Buffer.from('ab'), [Buffer.alloc(1)]],
  varbinary: [{ size: 255 }, bytes({}), Buffer.from('c'), [Buffer.alloc(256), 'text']],
  tinyblob: [{}, bytes({}), Buffer.from(''), [Buffer.alloc(256)]],
  blob: [{}, bytes({}), Buffer.from('d'), [Buffer.alloc(65_536)]],
  mediumblob: [{}, bytes({}), Buffer.from('e'), [5]],
  longblob: [{}, bytes({}), Buffer.from('f'), [[1]]],
  date: [{}, instant.map((date) => date.toISOString().slice(0, 10)), '2031-03-09', ['2031-02-30', new Date()]],
  time: [{}, instant.map((date) => date.toISOString().slice(11, 19)), '14:05:00', ['24:00:00']],
  datetime: [{}, instant, new Date('2030-12-31T23:59:59.800Z'), ['2031-02-30 00:00:00', new Date('x')]],
  timestamp: [{}, instant, new Date('2040-01-01T00:00:00Z'), [5]],
};
const eachType = (pick) => Object.entries(TYPES).map(([type, facts]) => [`a_${type}`, pick(facts, type)]);
const FIELDS = eachType(([options], type) => ({ type, ...options, null: true })).map(([name, field]) => ({
  name,
  ...field,
}));

class Sample extends entity('samples') {}

onEachDatabase('values', ({ database }) => {
  test('every type comes back as it went in, through an entity and through SQL', async () => {
    const { app, db } = await appWithTables(database, { samples: FIELDS });
    const rows = fc.record(Object.fromEntries(eachType(([, values]) => fc.option(values))), { noNullPrototype: true });
    const property = fc.asyncProperty(rows, async (row) => {
      const created = await Sample.create(row);
      expect({ ...created }).toEqual({ id: created.id, ...row });
      expect(await db.query('select * from samples where id = ?', [created.id])).toEqual([{ id: created.id, ...row }]);
    });
    await app.run(() => fc.assert(property, { seed: 1, numRuns: 150 }));
  });

  test('every type takes a default, and the live table reads back as it was declared', async () => {
    const defaults = Object.fromEntries(eachType(([, , fallback]) => fallback));
    const fields = FIELDS.map((field) => ({ ...field, default: defaults[field.name] }));
    vi.stubGlobal('sampleAction', { type: 'create_table', table_name: 'samples', fields });
    const app = await testApp(
      { 'migrations/2026_01_01_000000_a.ts': 'export default { actions: [sampleAction] };' },
      { database },
    );
    expect({ ...(await app.run(() => Sample.create({}))) }).toEqual({ id: 1, ...defaults });

    const { columns } = await app.run(() => inject(Engine).inspector.table('samples'));
    const storedAs = { float: 'double', numeric: 'decimal', timestamp: 'datetime' };
    expect(columns.slice(1)).toMatchObject(
      fields.map(({ name, type, default: value }) => ({
        name,
        type: storedAs[type] ?? type,
        nullable: true,
        default: { value },
      })),
    );
  });

  test('a value that does not fit is the same error everywhere, and nothing is stored', async () => {
    const { app } = await appWithTables(database, { samples: FIELDS });
    for (const [column, misfits] of eachType(([, , , refused]) => refused)) {
      for (const value of misfits) {
        const error = await app.run(() => Sample.create({ [column]: value })).catch((thrown) => thrown);
        expect(error, `${column}: ${String(value).slice(0, 20)}`).toBeInstanceOf(InvalidValueError);
        expect(error.message).toMatch(new RegExp(`^samples.${column} must `));
      }
    }
    expect(await app.run(() => Sample.countObjects())).toBe(0);
  });

  test('the database itself refuses misfits that come as SQL', async () => {
    const { db } = await appWithTables(database, { samples: FIELDS });
    const misfits = {
      tinyint: 128,
      mediumint: 2 ** 23,
      int: 2 ** 31,
      varchar: 'abcdef',
      enum: 'z',
      json: '{',
      decimal: '1'.repeat(19),
      numeric: 1e13,
    };
    for (const [type, value] of Object.entries(misfits)) {
      await expect(db.query(`insert into samples (a_${type}) values (?)`, [value]), type).rejects.toMatchObject({
        code: 'value_invalid',
      });
    }
  });

  test('SQL parameters of every kind are stored exactly, in any time zone', async () => {
    const { db } = await appWithTables(database, { samples: FIELDS });
    const row = {
      a_bigint: 9007199254740993n,
      a_decimal: '1234567890123456.78',
      a_boolean: false,
      a_date: '2031-03-09',
      a_datetime: new Date('2030-12-31T23:59:59.800Z'),
      a_json: [1, { a: null }],
      a_blob: Buffer.from([0, 255]),
    };
    const names = Object.keys(row);
    vi.stubEnv('TZ', 'Asia/Tokyo');
    await db.query(`insert into samples (${names}) values (${names.map(() => '?')})`, Object.values(row));
    vi.stubEnv('TZ', 'America/Denver');
    expect(await db.query(`select ${names} from samples where a_datetime = ?`, [row.a_datetime])).toEqual([row]);
    expect(await db.query('select id from samples where a_bigint = ?', [9007199254740992n])).toEqual([]);
  });

  test.each(['a_decimal', 'a_numeric'])('%s sorts, compares and adds as an exact number', async (column) => {
    const { app } = await appWithTables(database, { samples: FIELDS });
    const big = column === 'a_decimal' ? '1234567890123456' : '1234567890123';
    const sorted = [null, `-${big}.78`, `-${big}.77`, '-9.00', '5.10', '71.43', `${big}.77`, `${big}.78`];
    await app.run(async () => {
      for (const value of sorted.toReversed()) await Sample.create({ [column]: value });
      const find = async (filter) =>
        (await Sample.getObjects({ filter, order: { [column]: 'asc' } })).map((row) => row[column]);
      expect(await find({})).toEqual(sorted);
      expect(await find({ [column]: { gt: 9, lte: `${big}.77` } })).toEqual(['71.43', `${big}.77`]);
      expect(await find({ [column]: `${big}.78` })).toEqual([`${big}.78`]);
      const row = await Sample.getObjectById(1);
      await row.increaseField(column, '0.01');
      expect(row[column]).toBe(`${big}.79`);
    });
  });

  test('a default instant is now in UTC, and is found by a Date, by ISO text and by text with an offset', async () => {
    const { app } = await appWithTables(database, {
      samples: [{ name: 'at', type: 'datetime', default: 'CURRENT_TIMESTAMP' }],
    });
    await app.run(async () => {
      const { at } = await Sample.create({});
      expect(Math.abs(at - Date.now())).toBeLessThan(600_000);
      const withOffset = new Date(at.getTime() + 19_800_000).toISOString().replace('Z', '+05:30');
      for (const form of [at, at.toISOString(), withOffset]) expect(await Sample.countObjects({ at: form })).toBe(1);
    });
  });
});
