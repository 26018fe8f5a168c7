import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT, installedApp, testApp } from '../../test/support/apps.ts';
import { SAVED_AS } from '../../test/support/encodings.ts';
import { keelson } from '../../test/support/processes.ts';
import { formatDate, formatNumber, inject, L, Languages } from '../index.ts';
import { AppFolder } from '../kernel/index.ts';
import { builtInTexts } from './built-in-texts.ts';
import { Formatters } from './formatters.ts';
import { Text } from './text.ts';
import { readTranslationFiles } from './translation-files.ts';

const filesOf = (texts) =>
  Object.fromEntries(
    Object.entries(texts).map(([name, entries]) => [`translations/${name}.json`, JSON.stringify(entries)]),
  );
const speaking = (app) => (language, work) => app.run(() => inject(Languages).use(language, work));

test('a key is looked up in the language, its relatives and the default, and is else its own text', async () => {
  const speak = speaking(
    await testApp(
      filesOf({
        en: { a: 'a', b: 'b', c: 'c' },
        de_DE: { a: 'de', b: 'de', c: '' },
        'de-AT': { a: 'at' },
        'DE/shop': { cart: { empty: 'leer' } },
      }),
    ),
  );
  const texts = () => ['a', 'b', 'c', 'shop.cart.empty', 'none {x}', 'constructor'].map((key) => L(key));
  expect(await speak('de_at', texts)).toEqual(['at', 'de', 'c', 'leer', 'none {x}', 'constructor']);
  expect((await speak('fr', texts))[0]).toBe('a');
});

test('plurals, numbers and dates follow the language, and instants the zone', async () => {
  const text =
    '{n, plural, one {# a} few {# b} other {# c}} {price, number, ::currency/EUR} {day, date, long} {at, time, ::HHmm}';
  const speak = speaking(
    await testApp(filesOf({ en: { text }, de: { text }, pl: { text } }), {
      config: { app: { timezone: 'America/Denver' } },
    }),
  );
  const values = { n: 1002, price: '1234567890123456.78', day: '2031-03-01', at: new Date('2031-03-01T01:00Z') };
  expect(await speak('en', () => L('text', values))).toBe('1,002 c €1,234,567,890,123,456.78 March 1, 2031 18:00');
  expect(await speak('de', () => L('text', values))).toBe('1.002 c 1.234.567.890.123.456,78\u00a0€ 1. März 2031 18:00');
  expect(await speak('pl', () => L('text', values))).toMatch(/^1002 b/);
  expect(await speak('de', () => [formatNumber('5.10'), formatDate(values.day), formatDate(values.at)])).toEqual([
    '5,10',
    '01.03.2031',
    '28.02.2031',
  ]);
});

test('each placeholder is filled once and literally, and a missing one shows and is logged', async () => {
  const app = await testApp(filesOf({ en: { a: "<b>{page}</b> of {pages}, isn't it" } }));
  expect(app.run(() => L('a', { page: '$& {pages}', pages: '$1' }))).toBe("<b>$& {pages}</b> of $1, isn't it");
  expect(app.run(() => L('a', { pages: 2 }))).toBe("<b>{page}</b> of 2, isn't it");
  expect(app.logs.at(-1).message).toBe('The text "a" for en has no value for {page}.');
});

test('a language module may know a language by any of its names', async () => {
  const module = (code) => `import { LanguageModule } from 'keelson'; export class Texts extends LanguageModule {
    getEntries(code) { return code === '${code}' ? { KEY: 'Beispiel', Welcome: 'Willkommen' } : { KEY: 'Example' }; } }`;
  for (const code of ['de', 'de_DE', 'de-DE']) {
    const speak = speaking(await testApp({ 'translations/texts.ts': module(code), ...filesOf({ en: {} }) }));
    const texts = () => [L('KEY'), L('Welcome')];
    expect([await speak('de', texts), await speak('en', texts)]).toEqual([
      ['Beispiel', 'Willkommen'],
      ['Example', 'Welcome'],
    ]);
  }
});

test('a key without a text is filled in like one', async () => {
  const app = await testApp(filesOf({ de: { 'Hello {name}': 'Hallo {name}' } }));
  const texts = () => [L('Hello {name}', { name: 'Ann' }), L('{n, plural, one {# day} other {# days}}', { n: 2 })];
  expect([app.run(texts), await speaking(app)('de', texts)]).toEqual([
    ['Hello Ann', '2 days'],
    ['Hallo Ann', '2 days'],
  ]);
  expect(app.run(() => [L("{'a': ''}", { n: 1 }), L('{n} {', { n: 1 })])).toEqual(["{'a': ''}", '{n} {']);
  expect(app.logs.at(-1).message).toContain('is no ICU message');
});

test('null and undefined are no number or date', async () => {
  const en = {
    a: '{x, date, long}, {x, number}, {x, plural, one {# item} other {# items}}, {y}',
    b: '{x, select, null {never} other {{x, date}}}',
  };
  const app = await testApp(filesOf({ en }));
  expect([app.run(() => L('b', { x: null })), app.logs]).toEqual(['never', []]);
  for (const values of [{ x: null }, { x: undefined }, {}])
    expect(app.run(() => L('a', { ...values, y: 1 }))).toBe('{x}, {x}, {x} items, 1');
  expect(app.logs.map(({ message }) => message)).toEqual(Array(3).fill('The text "a" for en has no value for {x}.'));
});

test('a time of day is the same in every zone, and has no date', async () => {
  const app = await testApp(filesOf({ de: { time: '{x, time, short}', date: '{x, date}' } }), {
    config: { app: { timezone: 'Asia/Tokyo' } },
  });
  const x = '14:05:00';
  expect(await speaking(app)('de', () => [L('time', { x }), formatDate(x), L('date', { x })])).toEqual([
    '14:05',
    '14:05',
    '{x, date}',
  ]);
});

test('English readers get English from a module, where the default language is another', async () => {
  const module = `import { LanguageModule } from 'keelson'; export class Texts extends LanguageModule {
    getEntries(code) { return code === 'de_DE' ? { Welcome: 'Willkommen', BYE: 'Tschüss', ONLY: 'Nur' } : { BYE: 'Bye' }; } }`;
  for (const files of [{}, filesOf({ de: {} })]) {
    const config = { i18n: { default: 'de' } };
    const speak = speaking(await testApp({ 'translations/texts.ts': module, ...files }, { config }));
    const texts = () => [L('BYE'), L('Welcome'), L('ONLY')];
    expect([await speak('de', texts), await speak('en', texts)]).toEqual([
      ['Tschüss', 'Willkommen', 'Nur'],
      ['Bye', 'Welcome', 'Nur'],
    ]);
  }
});

test.each(Object.keys(SAVED_AS))('a file saved as %s gives the same texts', async (way) => {
  const app = await testApp({ 'translations/EN.JSON': SAVED_AS[way]('{\n  "a": "Grüße 😀"\n}\n') });
  expect(app.run(() => L('a'))).toBe('Grüße 😀');
});

test.each([
  [{ 'de.json': '{ "a": "b",\n}' }, /translations\/de.json is not JSON: .* line 2/],
  [{ 'de.json': Buffer.from('{ "a": "ü" }', 'latin1') }, /de.json, line 1, is not valid UTF-8/],
  [{ 'de.json': '{ "a": { "b": "Hi {{name}}" } }' }, /de.json: "a.b" is no ICU message: .* at character 4/],
  [{ 'de.json': '{ "a": ["b"] }' }, /de.json: "a" must be text/],
  [{ 'de.json': `{ "a": "${'{a,select,other{'.repeat(500)}" }` }, /nests deeper/],
  [{ 'de.json': '{ "a": { "a": "\\"a\\": {x}" },\n"b": "1",\n"a": {} }' }, /de.json, line 3: "a" is there twice/],
  [{ 'de.json': '{ "a": "{x, number, currency}" }' }, /"a" .* {x, number, ::currency\/EUR}/],
  [{ 'de.json': '{ "a": "{n, plural, other {{x, date, dd.MM.}}}" }' }, /"a" has the unknown style "dd.MM."/],
  [{ 'app.json': '{}' }, /"app" is no language/],
  [{ 'de.json': '{ "a.b": "1" }', 'de/a.json': '{ "b": "2" }' }, /"a.b" is also in translations\/de.json/],
])('a faulty file stops the start, with its place: %#', async (files, message) => {
  const named = Object.fromEntries(Object.entries(files).map(([name, text]) => [`translations/${name}`, text]));
  await expect(testApp(named)).rejects.toMatchObject({
    code: 'texts_invalid',
    message: expect.stringMatching(message),
  });
});

test('every built-in text exists in English and German, is sound, and is in use', () => {
  const [english, german] = ['en', 'de'].map((language) => {
    const modules = ['accounts', 'admin', 'files'].flatMap((name) => [
      ...(readTranslationFiles(new AppFolder(join(CHECKOUT, 'assets/translations')), name).get(language) ?? []),
    ]);
    return new Map([...builtInTexts(language), ...modules.map(([key, { source }]) => [key, source])]);
  });
  expect([...german.keys()]).toEqual([...english.keys()]);
  for (const [key, source] of [...english, ...german])
    expect(new Text(source, 'en', new Formatters('UTC')).fault, key).toBeUndefined();
  const files = readdirSync(join(CHECKOUT, 'src'), { recursive: true }).filter((file) =>
    /(?<!\.test)\.tsx?$/.test(file),
  );
  const used = files.flatMap(
    (file) => readFileSync(join(CHECKOUT, 'src', file), 'utf8').match(/(?<=['"])keelson\.\w+\.\w+(?=['"])/g) ?? [],
  );
  expect([...new Set(used)].sort()).toEqual([...english.keys()].filter((key) => !/status\.\d+$/.test(key)).sort());
});

test('text:missing lists what the code, another language or Keelson has, and fails', async () => {
  const root = installedApp({
    ...filesOf({ en: { a: 'a', b: 'b' }, de: { a: 'a', Welcome: 'Willkommen' }, fr: {} }),
    'services/a.ts': "\nL('a'); L(\"c\", {}); L('d.' + x); URL('e'); x({ title: 'no.key' });",
    'pages/a.ts': "x({ title: 'shop.titel', description: 'Welcome' });",
  });
  const { code, stdout } = await keelson(root, ['text:missing', '--json']);
  const missing = JSON.parse(stdout).map((row) => Object.values(row).join(' '));
  expect([code, missing.filter((row) => !row.startsWith('fr'))]).toEqual([
    1,
    [
      'en c services/a.ts:2',
      'en shop.titel pages/a.ts:1',
      'de b en',
      'de c services/a.ts:2',
      'de shop.titel pages/a.ts:1',
    ],
  ]);
  expect(missing).toContain('fr keelson.valid.required Keelson');
});
