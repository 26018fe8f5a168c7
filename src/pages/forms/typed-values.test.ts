import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formOf } from '../../../test/support/api.ts';
import { openForm, withPages } from '../../../test/support/pages.ts';

/** Gives a function that sends fields, and returns the input that arrives or else the errors. */
async function formWith(shape) {
  const app = await withPages(
    `export default page({ path: '/', form: { input: z.strictObject({ ${shape} }), submit: ({ input, response }) => response.json(input) },
      render: ({ form, response }) => response.json({ errors: form.errors }) });`,
    { config: { app: { timezone: 'Europe/Berlin' }, i18n: { languages: ['en', 'de'] } } },
  );
  return async (fields, lang = 'en') =>
    (await app.submit(`/?lang=${lang}`, fields instanceof FormData ? fields : new URLSearchParams(fields))).json;
}

test('only declared fields arrive, without stray spaces; a password keeps its own', async () => {
  const send = await formWith('name: z.string(), mail: z.email(), text: z.string().max(3), newPassword: z.string()');
  expect(
    await send({ name: '\u00a0a b ', mail: ' a@example.com\t', text: 'a\r\nb', newPassword: ' p ', admin: '1' }),
  ).toEqual({ name: 'a b', mail: 'a@example.com', text: 'a\nb', newPassword: ' p ' });
});

test('an empty field is missing, null, its default, or an error', async () => {
  const send =
    await formWith(`a: z.string().optional(), b: z.string().nullable(), c: z.int().default(5), d: z.email().or(z.literal('')),
    e: z.date().nullish(), f: z.enum(['x']).optional(), g: k.decimal(4, 2).optional(), h: z.coerce.number().optional(), name: z.string()`);
  const empty = Object.fromEntries([...'abcdefgh'].map((name) => [name, ' ']));
  expect(await send({ ...empty, name: 'n' })).toEqual({ b: null, c: 5, d: '', e: null, name: 'n' });
  expect(await send({ ...empty, name: '  ' }, 'de')).toEqual({ errors: { name: ['Dieses Feld ist erforderlich.'] } });
});

test('false, 0, off and an absent box are all false, whatever the default', async () => {
  const send = await formWith('a: z.boolean(), b: z.boolean().default(true)');
  for (const text of ['a=false&b=0', 'a=off&b=false', '']) expect(await send(text)).toEqual({ a: false, b: false });
  expect(await send('a=on&b=false&b=true')).toEqual({ a: true, b: true });
});

test('a multiple choice is a list, with one value or none too', async () => {
  const send = await formWith("ids: z.array(z.int()), tags: z.array(z.enum(['a', 'b'])).optional()");
  expect([await send('ids=1'), await send('ids[]=1&ids[]=2&tags=&tags=b'), await send('tags=')]).toEqual([
    { ids: [1] },
    { ids: [1, 2], tags: ['b'] },
    { ids: [], tags: [] },
  ]);
});

test('empty rows and an empty optional group are left out, and errors still name the right row', async () => {
  const send = await formWith(
    'rows: z.array(z.object({ n: z.int().max(5), gift: z.boolean() })), to: z.object({ city: z.string() }).optional()',
  );
  const rows = (n) => `rows[0][n]=&rows[0][gift]=false&rows[4][n]=${n}&to[city]=`;
  expect([await send(rows(5)), await send(rows(6))]).toEqual([
    { rows: [{ n: 5, gift: false }] },
    { errors: { 'rows.4.n': ['Must be at most 5.'] } },
  ]);
});

test('numbers are read as the language writes them, and a doubtful one is asked about', async () => {
  const send = await formWith('n: z.number(), whole: z.int(), price: k.decimal(20, 2)');
  const expected = { n: -0.5, whole: 1234, price: '1234567890123456.78' };
  expect(await send({ n: '−,5', whole: '1.234', price: '1.234.567.890.123.456,78' }, 'de')).toEqual(expected);
  expect(await send({ n: '-.5', whole: '1,234', price: '1234567890123456.78' })).toEqual(expected);
  expect((await send({ n: '1.234', whole: '1,5', price: '1,005' }, 'de')).errors).toEqual({
    n: ['Das kann zweierlei bedeuten. Schreiben Sie 1234 oder 1,234.'],
    whole: ['Muss eine ganze Zahl sein.'],
    price: ['Darf höchstens 18 Stellen vor dem Komma und 2 danach haben.'],
  });
  expect((await send({ n: '1,5', whole: '1', price: '1' })).errors).toEqual({ n: ['Must be a number, such as 12.5.'] });
});

test("a decimal's limits are those of a number, and exact", async () => {
  const send = await formWith(`price: k.decimal(20, 2).refine(() => true).min(0).max('9007199254740992.01'),
    tip: k.decimal(4, 2).max(5, 'Too kind: {maximum} will do.').optional()`);
  expect(await send({ price: '9007199254740992.01', tip: '-10.25' })).toEqual({
    price: '9007199254740992.01',
    tip: '-10.25',
  });
  expect((await send({ price: '-0,01', tip: '6' }, 'de')).errors).toEqual({
    price: ['Muss mindestens 0 sein.'],
    tip: ['Too kind: 5 will do.'],
  });
  expect(Object.keys((await send({ price: '9007199254740992.02' })).errors)).toEqual(['price']);
  expect((await send({ price: 'much' })).errors.price).toHaveLength(1);
});

test('a form is read in the language that it was shown in, and a number input in none', async () => {
  const app = await withPages(
    `export default page({ path: '/', form: { input: z.object({ a: z.number(), b: z.number() }), submit: ({ input, response }) => response.json(input) },
    render: () => <Form><Field name="a" label="A" /><Field name="b" label="B" type="number" /></Form> });`,
    { config: { i18n: { languages: ['en', 'de'] } } },
  );
  const form = await openForm(app, '/', { headers: { 'accept-language': 'de' } });
  expect((await form.send({ a: '1,125', b: '1.125' }, { 'accept-language': 'en' })).json).toEqual({
    a: 1.125,
    b: 1.125,
  });
});

test("days and times are read in the language's order and the app's zone", async () => {
  const send = await formWith('day: z.iso.date(), time: z.iso.time(), at: z.coerce.date()');
  const expected = { day: '2031-03-09', time: '21:05', at: '2031-07-01T10:30:00.000Z' };
  expect(await send({ day: '2031-03-09', time: '21:05', at: '2031-07-01T12:30' })).toEqual(expected);
  expect(await send({ day: '3/9/2031', time: '9:05 PM', at: '2031-07-01T10:30Z' })).toEqual(expected);
  expect(await send({ day: '9.3.2031', time: '21.05', at: '1.7.2031, 12:30' }, 'de')).toEqual(expected);
  expect(Object.keys((await send({ day: '30.2.2031', time: '25:00', at: '1/2/31' })).errors)).toEqual([
    'day',
    'time',
    'at',
  ]);
});

test('a whole number with three zeros after the decimal mark is asked about', async () => {
  const send = await formWith('n: z.int()');
  expect([await send({ n: '10.000' }), await send({ n: '1,000' }, 'de'), await send({ n: '10.00' })]).toEqual([
    { errors: { n: ['This could mean two numbers. Write 10000 or 10.'] } },
    { errors: { n: ['Das kann zweierlei bedeuten. Schreiben Sie 1000 oder 1.'] } },
    { n: 10 },
  ]);
});

const DAY_AND_NUMBER = `export default page({ path: '/', form: { input: z.object({ d: z.iso.date(), n: z.number() }), submit: ({ input, response }) => response.json(input) },
  render: () => <Form values={{ n: 1.125 }}><Field name="d" label="D" /><Field name="n" label="N" /></Form> });`;

test.each([
  ['en-GB,en;q=0.9', '1.125', { d: '2031-09-03', n: 1500 }],
  ['en', '1.125', { d: '2031-03-09', n: 1500 }],
  ['fr-FR,es-MX;q=0.5', '1.125', { d: '2031-09-03', n: 1500 }],
  ['es', '1,125', { d: '2031-09-03', n: 1.5 }],
])("numbers and days follow the reader's region: %s", async (language, shown, expected) => {
  const app = await withPages(DAY_AND_NUMBER, { config: { i18n: { languages: ['en', 'es'] } } });
  const [headers, typed] = [{ 'accept-language': language }, { d: '3/9/2031', n: '1,500' }];
  const form = await openForm(app, '/', { headers });
  expect(form.answer.text).toContain(`value="${shown}"`);
  expect((await form.send(typed, { 'accept-language': 'en-US' })).json).toEqual(expected);
  expect((await app.submit('/', typed, { headers })).json).toEqual(expected);
});

test('the form of an app without texts is in the default language throughout', async () => {
  const form = await openForm(await withPages(DAY_AND_NUMBER), '/', { headers: { 'accept-language': 'de' } });
  expect((await form.send({ d: '2031-03-09', n: '1,000' })).json.n).toBe(1000);
  expect((await form.send()).text).toMatch(/lang="en".*Please check the form/);
});

test('a question of yes or no that is left unanswered is not a no', async () => {
  const send = await formWith('a: z.boolean(), b: z.boolean().optional(), c: z.boolean().nullable()');
  expect([await send('a=&b=&c='), await send('a=&a=false&b=&c=')]).toEqual([
    { errors: { a: ['This field is required.'] } },
    { a: false, c: null },
  ]);
});

test('a question stays unanswered on both sides of an intersection', async () => {
  const send = await formWith('x: z.object({ a: z.boolean() }).and(z.object({ b: z.boolean() }))');
  expect(Object.keys((await send('x[a]=&x[b]=')).errors)).toEqual(['x.a', 'x.b']);
});

test('a row or group with nothing but its defaults is left out, unless it is complete so', async () => {
  const send =
    await formWith(`rows: z.array(z.object({ name: z.string(), n: z.number().default(1.5), on: z.boolean().default(true) })),
    to: z.object({ city: z.string(), land: z.enum(['de', 'at']).default('de') }).optional(),
    whole: z.object({ note: z.string().optional(), n: z.int().default(1) }).optional()`);
  const fields = (n, land) =>
    `rows[0][name]=&rows[0][n]=${n}&rows[0][on]=false&rows[0][on]=true&to[city]=&to[land]=&to[land]=${land}&whole[note]=&whole[n]=1`;
  expect(await send(fields('1,5', 'de'), 'de')).toEqual({ rows: [], whole: { n: 1 } });
  expect(Object.keys((await send(fields('2', 'at'))).errors)).toEqual(['rows.0.name', 'to.city']);
});

test('z.iso.datetime() gets the instant as text, in its precision', async () => {
  const send = await formWith(`a: z.iso.datetime(), b: z.iso.datetime({ precision: 0 }),
    c: z.iso.datetime({ offset: true }), d: z.iso.datetime({ local: true })`);
  const [wall, c] = ['2031-03-09T14:05:00', '2031-03-09T14:05:00.123456+02:00'];
  expect(await send({ a: '2031-03-09T14:05', b: wall, c, d: wall })).toEqual({
    a: '2031-03-09T13:05:00.000Z',
    b: '2031-03-09T13:05:00Z',
    c,
    d: wall,
  });
});

test("a schema's own message also stands for text that cannot be converted", async () => {
  const send = await formWith(
    "a: z.number('A number!').optional(), b: z.iso.date('A day!'), c: z.date({ error: () => undefined }), d: z.int().min(1, 'More!')",
  );
  expect((await send({ a: 'x', b: 'x', c: 'x', d: 'x' })).errors).toEqual({
    a: ['A number!'],
    b: ['A day!'],
    c: ['Must be a date.'],
    d: ['Must be a whole number.'],
  });
});

test('a file field that was left alone is no upload, and an empty file is one', async () => {
  const sized = 'z.file().transform((file) => file.size)';
  const send = await formWith(`a: ${sized}.optional(), b: ${sized}.nullable(), c: z.array(${sized})`);
  const [none, empty] = [new File([], ''), new File([], 'a.txt')];
  expect([
    await send(formOf({ a: none, b: none, c: none })),
    await send(formOf({ a: empty, b: empty, c: empty })),
  ]).toEqual([
    { b: null, c: [] },
    { a: 0, b: 0, c: [0] },
  ]);
});

test('no set of fields gives a 500', async () => {
  const app =
    await withPages(`const input = z.object({ a: z.number().optional(), b: z.array(z.object({ a: z.date(), b: z.boolean() })), c: z.record(z.string(), z.any()).optional(), d: z.union([z.int(), z.enum(['x'])]).optional() });
    export default page({ path: '/', form: { input, submit() {} }, render: ({ form }) => <Form>{['a', 'b.0.a', 'b[1][b]', 'c', 'd'].map((name) => <Field name={name} label="L" />)}{JSON.stringify(form.values)}</Form> });`);
  const key = fc.constantFrom('a', 'b', 'c', 'd', '0', '1', '', 'constructor', 'length', '_exact', '_lang', '_at');
  const name = fc
    .array(key, { minLength: 1, maxLength: 3 })
    .map(([first, ...rest]) => first + rest.map((part) => `[${part}]`).join(''));
  const value = fc.oneof(
    fc.constantFrom('', 'false', '1,5', '0001-01-01T00:00', '9999-12-31 23:59'),
    fc.string({ unit: 'binary' }),
  );
  const property = fc.asyncProperty(fc.array(fc.tuple(name, value), { maxLength: 5 }), async (pairs) => {
    expect((await app.submit('/', new URLSearchParams(pairs))).status, app.reports[0]?.stack).toBeLessThan(500);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});
