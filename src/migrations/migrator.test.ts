import { existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exporting, installedApp } from '../../test/support/apps.ts';
import { emptyDatabase, onEachDatabase, onEachServer } from '../../test/support/databases.ts';
import { deferred } from '../../test/support/deferred.ts';
import {
  addColumn,
  insert,
  int,
  migrationFiles,
  modify,
  nameOf,
  project,
  raw,
  table,
  text,
} from '../../test/support/migrations.ts';
import { keelson, startKeelson } from '../../test/support/processes.ts';
import { define } from '../index.ts';
import { FrameworkMigrations } from './sources/framework-migrations.ts';

const FAILING = raw('insert into nowhere values (1)');

onEachDatabase('migrating', ({ driver, database }) => {
  test('one merged in with an earlier date is pending, and runs once', async () => {
    const p = await project(database);
    await p.write(2, [table('b')]).migrate();
    expect(await p.write(1, [table('a')]).states()).toEqual(['executed', 'pending']);
    expect([await p.migrate(), await p.migrate()]).toEqual([[nameOf(1)], []]);
    expect(await p.rows('migrations')).toEqual([
      { id: 1, migration: nameOf(2), type: 'app', batch: 1, executed_at: expect.any(Date) },
      { id: 2, migration: nameOf(1), type: 'app', batch: 2, executed_at: expect.any(Date) },
    ]);
  });

  test('the status shows edited and missing files, but not a changed comment', async () => {
    const p = await project(database);
    await p
      .add([table('a')])
      .add([table('b')])
      .run([table('c')]);
    p.write(1, [table('a')]).write(2, [table('b', [int('n')])]);
    rmSync(join(p.root, 'migrations', `${nameOf(3)}.ts`));
    expect(await p.states()).toEqual(['executed', 'edited', 'missing']);
    expect((await p.check()).map(({ code }) => code)).toEqual(expect.arrayContaining(['edited', 'missing']));
  });

  test("the framework's migrations run first, in a batch of their own, and are never rolled back", async () => {
    const own = new FrameworkMigrations({ [nameOf(9)]: { up: { actions: [table('sys_things')] } } });
    const p = await project(database, {}, { overrides: [define(FrameworkMigrations, () => own)] });
    p.add([addColumn('sys_things', int('n', { null: true }))]);
    expect(await p.migrate({ frameworkOnly: true })).toEqual([nameOf(9)]);
    await p.migrate();
    expect(await p.rows('migrations')).toMatchObject([
      { type: 'framework', batch: 1 },
      { type: 'app', batch: 2 },
    ]);
    expect([await p.rollBack({ steps: 5 }), await p.states()]).toEqual([[nameOf(1)], ['executed', 'pending']]);
  });

  test('a dry run creates nothing, and its SQL makes the same schema', async () => {
    const [p, byHand] = [await project(database), await project(database)];
    p.add([table('a', [text('name')], [{ type: 'unique', values: ['name'] }])]);
    p.add([
      modify('a', text('name', { null: true })),
      addColumn('a', int('n')),
      { type: 'rename_table', table_name: 'a', new_name: 'b' },
    ]);
    const statements = (await p.preview()).flatMap(({ sql }) => sql);
    expect(await p.inspector.tableNames()).toEqual([]);
    for (const sql of statements) await byHand.db.query(sql);
    await p.migrate();
    expect(await byHand.schema()).toEqual(await p.schema());
  });

  test('when the second of three actions fails, the message says what took effect, and the corrected run finishes', async () => {
    const p = await project(database);
    const [first, third] = [table('a', [int('n')]), insert('a', { n: 3 })];
    const error = await p.run([first, FAILING, third]).catch((thrown) => thrown);
    const isKept = driver === 'mysql';
    expect(error).toMatchObject({
      code: 'migration_failed',
      message: expect.stringContaining(`${nameOf(1)}.ts, action 2: `),
    });
    expect(error.message).toContain(
      isKept ? 'What took effect and stays: action 1.' : 'Nothing of this migration was applied.',
    );
    expect([await p.tables(), await p.states()]).toEqual(isKept ? [['a'], ['unfinished']] : [[], ['pending']]);

    await p.write(1, [first, insert('a', { n: 2 }), third]).migrate();
    expect([(await p.rows('a')).map(({ n }) => n), await p.states(), await p.check()]).toEqual([
      [2, 3],
      ['executed'],
      [],
    ]);
  });

  test('one that runs step by step resumes, but not if what took effect was edited', async () => {
    const p = await project(database);
    const stepwise = { transaction: false };
    const start = [table('a', [int('n')]), insert('a', { n: 1 })];
    await expect(p.run([...start, raw('alter table nowhere add check (1)')], stepwise)).rejects.toThrow(
      'stays: action 1, action 2.',
    );
    await expect(p.rollBack()).rejects.toThrow('stopped midway');
    await expect(p.write(1, [table('b')], stepwise).migrate()).rejects.toThrow(
      'action 1 is not the action that took effect',
    );

    await p.db.query('create table by_hand (n int)');
    await p.write(1, [...start, table('b')], stepwise).migrate();
    expect([await p.tables(), await p.rows('a')]).toEqual([['a', 'b', 'by_hand'], [{ id: 1, n: 1 }]]);
  });

  test('two processes migrate one empty database at once: one waits, and each migration runs once', async () => {
    const held = `import { existsSync } from 'node:fs'; while (!existsSync('go')) await new Promise((done) => setTimeout(done, 10));`;
    const files = migrationFiles([table('a')], [insert('a', {})]);
    const first = `migrations/${nameOf(1)}.ts`;
    const root = installedApp({ ...files, [first]: held + files[first] });
    const env = { DATABASE_URL: await emptyDatabase(database) };
    const runs = [1, 2].map(() => startKeelson(root, ['db:migrate', '--json'], env));
    await expect
      .poll(() => runs.some(({ output }) => output.stderr.includes('Waiting for another process')))
      .toBe(true);
    writeFileSync(join(root, 'go'), '');

    const results = await Promise.all(runs.map(({ done }) => done));
    expect(results).toMatchObject([{ code: 0 }, { code: 0 }]);
    expect(results.flatMap(({ stdout }) => JSON.parse(stdout).migrated)).toEqual([nameOf(1), nameOf(2)]);
  });
});

onEachServer('migrating', ({ database }) => {
  test('a table that another connection holds ends the wait at the lock timeout', async () => {
    const p = await project(database, {}, { config: { migrations: { lock_timeout: 0.1 } } });
    await p.run([table('a')]);
    const [holding, release] = [deferred(), deferred()];
    const holder = p.db.transaction(() =>
      p.db
        .query('select * from a')
        .then(holding.resolve)
        .then(() => release),
    );
    await holding;
    await expect(p.run([addColumn('a', int('n'))])).rejects.toThrow('migrations.lock_timeout');
    release.resolve();
    await holder;
    expect(await p.migrate()).toEqual([nameOf(2)]);
  });

  test('a concurrent unique index that fails on duplicates is built after they are gone', async () => {
    const p = await project(database);
    await p.run([table('a', [int('n')]), insert('a', { n: 1 }), insert('a', { n: 1 })]);
    p.add([
      { type: 'add_constraint', table_name: 'a', constraint: { type: 'unique', values: ['n'] }, concurrently: true },
    ]);
    await expect(p.migrate()).rejects.toMatchObject({ code: 'migration_failed' });
    await p.db.query('delete from a where id = 2');
    await p.migrate();
    expect([(await p.inspector.table('a')).indexes, await p.check()]).toEqual([
      [{ name: 'unique_a_n', columns: ['n'], unique: true }],
      [],
    ]);
  });
});

test('an edited migration is warned of, and a renamed or half-run and deleted one stops the run', async () => {
  const p = await project('sqlite:temporary');
  const file = (name) => join(p.root, 'migrations', `${name}.ts`);
  const lines = [];
  await p.run([table('a')]);
  await p.write(1, [table('b')]).migrate({ report: (line) => lines.push(line) });
  expect(lines).toEqual([expect.stringContaining('was edited after it ran')]);

  renameSync(file(nameOf(1)), file(`${nameOf(1)}_renamed`));
  await expect(p.migrate()).rejects.toThrow('under a new name');
  renameSync(file(`${nameOf(1)}_renamed`), file(nameOf(1)));

  await expect(p.run([table('c'), FAILING], { transaction: false })).rejects.toThrow('stays: action 1');
  rmSync(file(nameOf(2)));
  await expect(p.migrate()).rejects.toThrow('stopped midway, and its file is gone');
  expect(await p.states()).toEqual(['edited', 'unfinished']);
});

test('an app that is up to date executes no migration file at start', async () => {
  const root = installedApp({
    [`migrations/${nameOf(1)}.ts`]: `console.log('executed'); ${exporting({ actions: [table('a')] })}`,
  });
  expect((await keelson(root, ['db:migrate'])).stdout).toContain('executed');
  for (const command of ['serve', 'dev']) {
    const server = startKeelson(root, [command]);
    await server.url();
    expect(server.output.stdout).not.toContain('executed');
  }
  expect((await keelson(root, ['db:migrate'])).stdout).toBe('Nothing to migrate.\n');
});

test('commands that only read leave no SQLite file behind', async () => {
  const root = installedApp(migrationFiles([table('notes')]));
  for (const command of ['db:status', 'db:migrate --dry-run', 'db:check', 'routes']) {
    expect(await keelson(root, command.split(' ')), command).toMatchObject({ code: 0 });
    expect(existsSync(join(root, 'storage')), command).toBe(false);
  }
});
