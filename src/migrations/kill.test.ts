import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { appFolder, CHECKOUT, installedApp } from '../../test/support/apps.ts';
import { onEachDatabase } from '../../test/support/databases.ts';
import { insert, int, key, migrationFiles, modify, project, raw, table, text } from '../../test/support/migrations.ts';
import { keelson } from '../../test/support/processes.ts';

/** Makes the command kill itself straight after the nth statement that writes. */
const KILLER = `
  import { Line } from '${pathToFileURL(join(CHECKOUT, 'dist/database/scope.js'))}';
  const { run } = Line.prototype;
  let left = Number(process.env.KILL_AFTER);
  Line.prototype.run = async function (statement, parameters) {
    const result = await run.call(this, statement, parameters);
    if (!/^(select|with|set|pragma|begin)$/.test(statement.keyword) && --left === 0) process.kill(process.pid, 'SIGKILL');
    return result;
  };`;

const UP = migrationFiles(
  [table('a', [text('name')]), insert('a', { name: 'once' })],
  [
    modify('a', text('name', { null: true })),
    raw('create view names as select name from a'),
    table('b', [key('a', 'a')]),
  ],
);
const DOWN = migrationFiles([table('a')], [{ type: 'add_column', table_name: 'a', field: int('n') }, table('b')]);

onEachDatabase('a kill at each statement boundary', ({ database }) => {
  /** Runs the command once for each boundary, and after each kill has `finish` complete and judge the work. */
  async function killEverywhere(files, args, prepare, finish) {
    const [installed, root] = [installedApp({ ...files, 'killer.js': KILLER }), appFolder(files)];
    for (let boundary = 1; boundary < 100; boundary++) {
      const p = await project(database, {}, { root });
      await prepare(p);
      const { signal, code } = await keelson(installed, args, {
        ...p.env,
        KILL_AFTER: boundary,
        NODE_OPTIONS: '--import ./killer.js',
      });
      await finish(p, `after statement ${boundary}`);
      await p.app.close();
      if (signal !== 'SIGKILL') return { code, kills: boundary - 1 };
    }
  }

  test('of db:migrate is followed by a clean finish', { timeout: 300_000 }, async () => {
    const { code, kills } = await killEverywhere(
      UP,
      ['db:migrate'],
      () => {},
      async (p, when) => {
        await p.migrate();
        const found = [await p.states(), await p.rows('names', 'name'), await p.tables(), await p.check()];
        expect(found, when).toEqual([['executed', 'executed'], [{ name: 'once' }], ['a', 'b'], []]);
      },
    );
    expect([code, kills > 15]).toEqual([0, true]);
  });

  test('of db:rollback is followed by a clean finish', { timeout: 300_000 }, async () => {
    const { code, kills } = await killEverywhere(
      DOWN,
      ['db:rollback', '--steps', '1'],
      (p) => p.migrate(),
      async (p, when) => {
        if ((await p.states())[1] !== 'pending') await p.rollBack({ steps: 1 });
        const schema = await p.schema();
        expect([await p.states(), Object.keys(schema), Object.keys(schema.a.columns)], when).toEqual([
          ['executed', 'pending'],
          ['a'],
          ['id'],
        ]);
      },
    );
    expect([code, kills > 4]).toEqual([0, true]);
  });
});
