import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { appFolder, installedApp, tempFolder, writeFiles } from '../../../test/support/apps.ts';
import { onEachDatabase } from '../../../test/support/databases.ts';
import { SAVED_AS } from '../../../test/support/encodings.ts';
import { insert, int, nameOf, project, table } from '../../../test/support/migrations.ts';
import { keelson } from '../../../test/support/processes.ts';
import { convertScheme } from '../index.ts';
import { readPhp } from './read-php.ts';

const read = (content) => readPhp(join(writeFiles(tempFolder(), { 'a.php': content }), 'a.php'), 'a.php');

function toPhp(value) {
  if (typeof value === 'string') return `'${value.replace(/['\\]/g, '\\$&')}'`;
  if (typeof value !== 'object' || value === null) return String(value);
  return `array (${Object.entries(value)
    .map(([key, item]) => `${Array.isArray(value) ? key : toPhp(key)} => ${toPhp(item)},\n`)
    .join('')})`;
}
const php = (value) => `<?php\nreturn ${toPhp(value)};\n`;

const BOATS = String.raw`<?php
declare(strict_types=1);

// Boote und Häfen
return [
    'up' => ['actions' => array (
        0 => ['type' => 'create_table', 'table_name' => 'boats', 'constraints' => [], 'fields' => [
            ['name' => 'name', 'type' => 'VARCHAR', 'size' => '40', 'null' => 'false'],
            ['name' => 'afloat', 'type' => 'boolean', 'default' => '0'],
        ]],
        1 => ['type' => 'raw_query', 'params' => [], 'query' => <<<SQL
            INSERT INTO boats (name, afloat)
              VALUES ("Möwe\tII", 1)
            SQL],
        2 => ['type' => 'insert_row', 'table_name' => 'boats', 'values' => ['name' => <<<'TEXT'
            two\n
             lines
            TEXT]],
    )],
    'down' => ['actions' => [['type' => 'raw_query', 'query' => 'DROP TABLE IF EXISTS boats', 'params' => []]]],
];
`;

test.each(Object.entries(SAVED_AS))(
  'a PHP file saved as %s reads the same, and does not count as edited',
  async (_, save) => {
    expect(await read(save(BOATS))).toEqual(await read(BOATS));
    const file = `migrations/${nameOf(1)}.php`;
    const p = await project('sqlite:temporary', { [file]: BOATS });
    await p.migrate();
    writeFiles(p.root, { [file]: save(BOATS) });
    expect(await p.states()).toEqual(['executed']);
  },
);

test('numbers keep every digit, and class names are literals', async () => {
  const source =
    String.raw`<?php namespace A; use B\C; return [-1.50, 0x1F, 017, 1_000, 9007199254740993, 1234567890123456.78, NULL, \App\Fill::class]; ?>` +
    '\n\n';
  expect(await read(source)).toEqual([-1.5, 31, 15, 1000, 9007199254740993n, '1234567890123456.78', null, 'App\\Fill']);
});

test.each([
  "return [\n'a' => time()];",
  "return [\n'a' => $b];",
  'return [\n"a $b"];',
  "return [\n'a' . 'b'];",
  'return [\nPHP_EOL];',
  'return [\n`ls`];',
  'return [\n...[1]];',
  "\nunlink('x'); return [];",
  "return [];\nunlink('x');",
  "return [0 => 'a',\n0 => 'b'];",
])('%j is refused with its file and line', async (code) => {
  await expect(read(`<?php\n${code}`)).rejects.toThrow(/^a.php, line 3: /);
});

test('broken, endless and non-PHP files are refused', async () => {
  await expect(read('<?php\nreturn [1,\n;')).rejects.toThrow(/a.php cannot be read.*line 3/);
  await expect(read('return [];')).rejects.toThrow('must start with <?php');
  for (const depth of [40, 100_000])
    await expect(read(`<?php return ${'['.repeat(depth)}${']'.repeat(depth)};`)).rejects.toMatchObject({
      code: 'migration_invalid',
    });
});

test('any literal data survives being written as PHP', async () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.string({ unit: fc.constantFrom(...'\'"\\$?>{}\nä n') }),
      fc.integer(),
      fc.constantFrom(true, false, null),
      fc.array(tie('value')),
      fc.dictionary(fc.constantFrom('a', "b'", '__x'), tie('value'), { minKeys: 1 }),
    ),
  }));
  await fc.assert(
    fc.asyncProperty(value, async (data) => void expect(await read(php(data))).toEqual(data)),
    { seed: 1 },
  );
});

const numbered = (count) =>
  Object.fromEntries(
    [table('log', [int('n')]), insert('log', { n: 2 }), insert('log', { n: 3 })]
      .slice(0, count)
      .map((action, index) => [
        `db_scheme/${index + 1}${index === 1 ? '.inc' : ''}.php`,
        php({ target_version: index + 1, actions: [action] }),
      ]),
  );
const legacy = (number) => `0000_01_01_000000_legacy_db_scheme_000${number}`;
const logged = async (p) => (await p.rows('log')).map(({ n }) => n);

onEachDatabase('existing projects', ({ driver, database }) => {
  /** A database that the numbered scheme has brought to version 2, and a project with a third file. */
  async function atVersionTwo(versionTable = 'stored_values') {
    const p = await project(database, numbered(2));
    await p.migrate();
    for (const name of ['migrations', 'sys_migrations']) await p.db.query(`drop table ${name}`);
    if (versionTable !== 'stored_values') await p.db.query(`alter table stored_values rename to ${versionTable}`);
    writeFiles(p.root, numbered(3));
    return p;
  }

  test('a PHP migration runs, up and down', async () => {
    const p = await project(database, { [`migrations/${nameOf(1)}.php`]: BOATS });
    await p.migrate();
    expect(await p.rows('boats')).toEqual([
      { id: 1, name: 'Möwe\tII', afloat: true },
      { id: 2, name: 'two\\n\n lines', afloat: false },
    ]);
    await p.rollBack();
    expect(await p.tables()).toEqual([]);
  });

  test('a database that WebFramework migrated is adopted, with nothing run twice', async () => {
    const p = await project(database, {
      [`migrations/${nameOf(1)}.php`]: php({ actions: [table('log', [int('n')])] }),
    });
    const serial = { sqlite: 'integer', postgres: 'serial', mysql: 'int auto_increment' }[driver];
    await p.db.query(`create table migrations (id ${serial} primary key, migration varchar(255) not null, type varchar(20) not null,
      batch int not null, executed_at timestamp not null, unique (migration, type))`);
    await p.db.query(`create table log (id ${serial} primary key, n int not null)`);
    await p.db.query(`create table users (id ${serial} primary key)`);
    const record = 'insert into migrations (migration, type, batch, executed_at) values (?, ?, ?, current_timestamp)';
    await p.db.query(record, ['2020_01_01_000000_theirs', 'framework', 1]);
    await p.db.query(record, [nameOf(1), 'app', 2]);

    await p.write(2, [{ type: 'add_column', table_name: 'users', field: int('age', { null: true }) }]).migrate();
    expect((await p.rows('migrations')).map(({ batch }) => batch)).toEqual([1, 2, 3]);
    expect([await p.states(), await p.check()]).toMatchObject([
      ['executed', 'executed'],
      [{ place: 'table users', severity: 'warning' }],
    ]);
    expect(await p.rollBack()).toEqual([nameOf(2)]);
  });

  test.each(['stored_values', 'config_values'])(
    'the numbered scheme goes on from the version in %s',
    async (versionTable) => {
      const p = await atVersionTwo(versionTable);
      expect(await p.states()).toEqual(['executed', 'executed', 'pending']);
      await p.migrate();
      expect([await logged(p), await p.rows(versionTable), await p.check()]).toMatchObject([
        [2, 3],
        [{ module: 'db', name: 'app_db_version', value: '3' }],
        [],
      ]);
    },
  );

  test('converting records what has run, here and in production, and the rest stays pending', async () => {
    const [p, production] = [await atVersionTwo(), await atVersionTwo()];
    const convert = (where, mode, dryRun) => where.app.run(() => convertScheme({ mode, dryRun }));
    const outcome = {
      written: [1, 2, 3].map((n) => `migrations/${legacy(n)}.php`),
      recorded: [legacy(1), legacy(2)],
      pending: [legacy(3)],
    };
    expect(await convert(p, 'convert', true)).toEqual(outcome);
    expect([existsSync(join(p.root, 'migrations')), await p.inspector.table('migrations')]).toEqual([false, undefined]);
    expect(await convert(p, 'convert')).toEqual(outcome);
    expect(await convert(p, 'convert')).toEqual({ ...outcome, written: [], recorded: [] });

    rmSync(join(p.root, 'db_scheme'), { recursive: true });
    const deployed = await project(database, {}, { root: p.root, url: production.env.DATABASE_URL });
    expect(await deployed.states()).toEqual(['executed', 'executed', 'pending']);
    expect(await convert(deployed, 'production')).toEqual({ ...outcome, written: [] });
    for (const each of [p, deployed, await project(database, {}, { root: p.root })]) {
      await each.migrate();
      expect([await logged(each), (await each.rows('migrations')).length, await each.check()]).toEqual([[2, 3], 3, []]);
    }
    await p.rollBack({ steps: 2 });
    expect(await p.states()).toEqual(['executed', 'pending', 'pending']);
  });
});

test.each([
  [{ ...numbered(3), 'db_scheme/2.inc.php': null }, 'db_scheme/2.php is missing'],
  [{ ...numbered(2), 'db_scheme/2.php': '' }, 'have the same number'],
  [{ 'db_scheme/1.php': php({ target_version: 2, actions: [] }) }, 'db_scheme/1.php needs target_version 1, and has 2'],
])('a faulty numbered scheme is refused', async (files, message) => {
  await expect((await project('sqlite:temporary', files)).migrate()).rejects.toThrow(message);
});

test('versions.required_app_db is checked at start', async () => {
  const root = appFolder(numbered(2));
  const requiring = (required_app_db, url) =>
    project('sqlite:temporary', {}, { root, url, config: { versions: { required_app_db }, server: { port: 0 } } });
  const p = await requiring(3);
  await expect(p.app.listen()).rejects.toThrow('db_scheme/2.inc.php');
  await p.migrate();
  await expect(p.app.listen()).rejects.toThrow('versions.required_app_db is 3, and the database is at 2');
  expect(await (await requiring(2, p.env.DATABASE_URL)).app.listen()).toMatch(/^http:/);
});

test('the three conversion commands run, and db:migrate-from-scheme writes no file', async () => {
  const root = installedApp(numbered(2));
  const run = async (...args) => (await keelson(root, args)).stdout;
  await run('db:migrate');
  expect(await run('db:migrate-from-scheme', '--dry-run')).toContain(`Would record ${legacy(2)} as run`);
  expect(await run('db:migrate-from-scheme')).toContain(`Recorded ${legacy(2)} as run`);
  expect(await keelson(root, ['db:convert-production'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has no converted file'),
  });
  await run('db:convert-from-scheme');
  expect([readdirSync(join(root, 'migrations')).length, await run('db:convert-production')]).toEqual([
    2,
    'Nothing to do.\n',
  ]);
});
