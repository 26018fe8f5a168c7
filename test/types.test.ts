import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT, installedApp } from './support/apps.ts';
import { startNode } from './support/processes.ts';

const RIGHT = `
  const note = await Note.create({ title: 'a' });
  const created: Date = note.created_at;
  const found: Note | null = await Note.getObjectById(1);
  await Note.getObjects({ filter: { id: { gt: 1 }, title: 'a' }, order: { created_at: 'desc' } });
  const port: number = inject(ConfigService).get('server.port');
  const own: string = inject(ConfigService).get<string>('shop.currency');
  const { id }: { id: number } = await create.call({ title: 'a' });
  verify(found);
  found.title.length;
  config({ server: { port: env('PORT', 80) }, logging: { channels: { a: { type: 'file', path: 'a' } } }, own: {} });
  endpoint({ output: z.object({ kind: z.enum(['a', 'b']) }), handle: async () => ({ kind: 'a' }) });
  endpoint({ output: z.array(z.object({ tags: z.array(z.string()) })), handle: () => [{ tags: ['a'], extra: 1 }] });
  endpoint({ input: z.object({ n: z.int() }), output: z.literal(['a']).nullable(), handle: async ({ input }) => (input.n ? 'a' : null) });
  endpoint({ output: z.object({ any: z.json(), at: z.date() }), handle: () => ({ any: { a: [1] }, at: new Date() }) });
  endpoint({ output: z.unknown(), handle: () => note });
  endpoint({ handle() {} });`;

const WRONG = [
  "entity('nots')",
  "entity('notes', { baseFields: ['titel'] })",
  'Note.create({})',
  'Note.create({ title: 5 })',
  "Note.getObjects({ filter: { titel: 'a' } })",
  "Note.getObjects({ order: { title: 'up' } })",
  "(await entity('notes', { baseFields: ['title'] }).create({ title: 'a' })).body",
  "note.increaseField('title')",
  "note.title = 'unsaved'",
  'create.call({ title: 5 })',
  "endpoint({ output: z.object({ id: z.number() }), handle: () => ({ id: 'a' }) })",
  'endpoint({ handle: () => ({ undeclared: true }) })',
  'endpoint({ input: z.object({ a: z.string() }), handle: ({ input }) => void input.b })',
  "page({ path: '/:id', params: z.object({ id: z.number() }), render: ({ params }) => params.id.length })",
  'config({ server: { prot: 80 } })',
  "inject(ConfigService).get('server.port').length",
  "migration({ up: { actions: [{ type: 'create_table', table_name: 'a', fields: [{ name: 'a', type: 'varchr' }] }] } })",
  "migration({ up: { actions: [{ type: 'rename_column', table_name: 'a', name: 'b' }] } })",
  "migration({ up: { actions: [{ type: 'drop_table', table_name: 'a', name: 'b' }] } })",
  "migration({ up: { actions: [{ type: 'raw_query', query: { oracle: '' } }] } })",
  'define(ConfigService, () => 5)',
];

test('in an app, right code compiles without a cast and wrong code does not', async () => {
  const root = installedApp({
    'check.ts': `import { ConfigService, config, define, endpoint, entity, env, inject, migration, page, verify, z } from 'keelson';
      import { create } from './api/notes.ts';
      import { Note } from './entities/note.ts';
      ${RIGHT}
      ${WRONG.map((line) => `// @ts-expect-error\n${line};`).join('\n')}`,
  });
  cpSync(join(CHECKOUT, 'template'), root, { recursive: true });
  symlinkSync(join(CHECKOUT, 'node_modules/@types'), join(root, 'node_modules/@types'), 'junction');
  expect(await startNode(root, [join(CHECKOUT, 'node_modules/typescript/bin/tsc')]).done).toMatchObject({
    stdout: '',
    code: 0,
  });
});
