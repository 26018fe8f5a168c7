import { expect, test } from 'vitest';
import { writeFiles } from '../../../test/support/apps.ts';
import { addColumn, contentOf, dashboardApp, deploy, rootOf } from '../../../test/support/dashboard.ts';
import { onEachDatabase } from '../../../test/support/databases.ts';

const [FIRST, SECOND, THIRD] = ['length', 'beam', 'draught'].map(
  (name, index) => `2026_02_0${index + 1}_000000_${name}`,
);

onEachDatabase('patchSQL', ({ database }) => {
  test('runs the named migrations in their order, and takes no SQL', async () => {
    const { app, admin, db, events } = await dashboardApp({ database });
    for (const name of [FIRST, SECOND, THIRD]) deploy(app, name, addColumn('boats', name.slice(18)));
    const patch = async (input) => (await admin.post('/api/patchSQL', input)).json;
    expect(contentOf(await admin.get('/admin/migrations'))).toMatch(/_length .* alter table \S+boats\S+ add .*length/i);

    expect((await patch({ names: [SECOND] })).errors).toEqual({ names: [`${FIRST} must run first. Name it too.`] });
    for (const input of [
      { names: ['drop table boats'] },
      { names: [`../migrations/${FIRST}`] },
      { names: [FIRST], sql: 'drop table boats' },
      { names: [] },
    ])
      expect((await patch(input)).status).toBe(422);
    expect(await events('migration.')).toEqual([]);

    expect(await patch({ names: [SECOND, FIRST] })).toEqual({ applied: [FIRST, SECOND], running: false });
    expect(await db.query('select length, beam from boats')).toEqual([]);
    await expect(db.query('select draught from boats')).rejects.toThrow('draught');
    expect((await patch({ names: [FIRST] })).status).toBe(422);
    expect((await events('migration.')).map(({ type, actorId }) => [type, actorId])).toEqual([
      ['migration.started', admin.user.id],
      ['migration.applied', admin.user.id],
    ]);
    const diagram = await admin.get('/admin/migrations/diagram');
    expect(contentOf(diagram)).toMatch(/beam int .*moorings.boat_id → boats.id/);
  });

  test('says why one has failed, and audits that', async () => {
    const { app, admin, events } = await dashboardApp({ database });
    deploy(app, FIRST, addColumn('rafts', 'length'));
    expect(contentOf(await admin.get('/admin/migrations'))).toContain('rafts');
    expect((await admin.post('/api/patchSQL', { names: [FIRST] })).json.errors['']).toEqual([
      expect.stringContaining('rafts'),
    ]);
    expect((await events('migration.')).at(-1).type).toBe('migration.failed');
  });
});

test('a long migration goes on after the answer', async () => {
  const files = {
    'tasks/wait.ts': `import { task } from 'keelson'; export const gate = {};
    gate.promise = new Promise((resolve) => { gate.open = resolve; }); export const wait = task({ run: () => gate.promise });`,
  };
  const { app, admin, events } = await dashboardApp({ files, config: { server: { handler_timeout: 2 } } });
  deploy(app, FIRST, { type: 'run_task', task: 'wait' });
  expect((await admin.post('/api/patchSQL', { names: [FIRST] })).json).toEqual({ applied: [], running: true });
  (await import(`${rootOf(app)}/tasks/wait.ts`)).gate.open();
  await expect
    .poll(async () => (await events('migration.')).at(-1).type, { timeout: 20_000 })
    .toBe('migration.applied');
});

test('a file that cannot be read is shown, and the list stays', async () => {
  const { app, admin } = await dashboardApp();
  writeFiles(rootOf(app), { [`migrations/${FIRST}.ts`]: 'export default {' });
  for (const path of ['', '/check'])
    expect(contentOf(await admin.get(`/admin/migrations${path}`))).toContain(`${FIRST}.ts`);
  expect(contentOf(await admin.get('/admin/migrations'))).toContain('2026_01_01_000000_tables Has run');
});

test('of very many tables, the diagram shows one with its neighbours', async () => {
  const { admin, db } = await dashboardApp();
  for (let count = 0; count < 60; count++) await db.execute(`create table t${count} (id integer primary key)`);
  expect(contentOf(await admin.get('/admin/migrations/diagram'))).toContain('too many tables');
  const { text } = await admin.get('/admin/migrations/diagram?table=berths');
  expect([...text.matchAll(/<text class="name"[^>]*>(\w+)/g)].map(([, name]) => name).sort()).toEqual([
    'berths',
    'boats',
    'moorings',
  ]);
});
