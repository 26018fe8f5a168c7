import { expect, test } from 'vitest';
import { installedApp, testApp } from '../../test/support/apps.ts';
import { keelson } from '../../test/support/processes.ts';
import { command, inject, QueueService, z } from '../index.ts';

const BLOG = {
  'definitions/modules.ts': "export { blog } from '../blog/index.tsx';",
  'blog/texts/en.json': '{ "blog": { "title": "Posts" } }',
  'blog/texts/de.json': '{ "blog": { "title": "Beiträge" } }',
  'blog/index.tsx': `import * as k from 'keelson';
    class Post extends k.entity('posts') {}
    const publish = k.job({ handle: () => Post.create({ title: k.inject('blog.author') }) });
    export const blog = k.appModule({
      name: 'blog',
      migrations: { '2027_01_01_000000_create_posts': k.migration({ up: { actions: [k.createTable('posts').addString('title', 50)] } }) },
      translations: new URL('./texts', import.meta.url),
      definitions: () => [k.define('blog.author', () => 'module'), k.middleware(({ response }, next) => (response.header('x-blog', 1), next()))],
      api: () => ({ posts: { count: k.endpoint({ output: k.z.number(), handle: () => Post.countObjects() }) } }),
      pages: () => ({ list: k.page({ path: '/posts', render: async () => <p>{k.L('blog.title')} {(await Post.getObjectById(1))?.title}</p> }) }),
      jobs: () => ({ publish }),
      tasks: () => ({ publishNow: k.task({ run: () => k.inject(k.QueueService).dispatch(publish()) }) }),
      commands: () => ({
        add: k.command({
          usage: 'posts:add <title>',
          description: 'add posts',
          options: { '--times <count>': 'how often' },
          input: k.z.object({ title: k.z.string(), times: k.z.int().default(1) }),
          run: async ({ input }) => console.log((await Post.createMany(Array(input.times).fill({ title: input.title }))).length),
        }),
      }),
    });`,
};

test('a module brings its tables, endpoints, pages, jobs, tasks, middleware and texts', async () => {
  const app = await testApp(BLOG, { config: { i18n: { languages: ['en', 'de'] } } });
  await app.runTask('publishNow');
  expect(await app.run(() => inject(QueueService).count())).toBe(1);
  await app.runJobs();
  const count = await app.get('/api/posts/count');
  expect([count.json, count.headers.get('x-blog')]).toEqual([1, '1']);
  expect((await app.get('/posts?lang=de')).text).toContain('<p>Beiträge module</p>');
});

test('a module is off while one that it needs is, and must name one that exists', async () => {
  const needing = (name) => ({
    ...BLOG,
    'definitions/feed.ts': `import { appModule, page } from 'keelson';
      export default appModule({ name: 'feed', needs: ['${name}'], pages: () => ({ feed: page({ path: '/feed', render: () => 'Feed' }) }) });`,
  });
  const statusWith = async (blog) =>
    (await (await testApp(needing('blog'), { config: { modules: { blog } } })).get('/feed')).status;
  expect([await statusWith(true), await statusWith(false)]).toEqual([200, 404]);
  await expect(testApp(needing('blag'))).rejects.toThrow('The module feed needs blag, which is no module.');
});

test("the app's own definitions, texts and routes win over a module's", async () => {
  const app = await testApp({
    ...BLOG,
    'definitions/own.ts': "export default { 'blog.author': () => 'app' };",
    'translations/en.json': '{ "blog.title": "Notes" }',
    'api/posts.ts':
      "import { endpoint, z } from 'keelson'; export const count = endpoint({ methods: ['GET'], description: 'Mine', output: z.number(), handle: () => 7 });",
  });
  await app.runTask('publishNow');
  await app.runJobs();
  expect((await app.get('/posts')).text).toContain('<p>Notes app</p>');
  expect([(await app.get('/api/posts/count')).json, (await app.post('/api/posts/count', {})).status]).toEqual([7, 405]);
  expect(Object.keys((await app.get('/api/openapi.json')).json.paths['/api/posts/count'])).toEqual(['get']);
});

test('a module that is switched off brings nothing, and a misspelt switch is refused', async () => {
  const app = await testApp(BLOG, { config: { modules: { blog: false } } });
  for (const path of ['/posts', '/api/posts/count', '/login', '/api/user/info'])
    expect((await app.get(path)).status).toBe(404);
  await expect(testApp(BLOG, { config: { modules: { blgo: false } } })).rejects.toThrow(
    /modules.blgo .*Did you mean "blog"/,
  );
});

test("a module's commands and those of commands/ run with checked input, and show in the help", async () => {
  const own =
    "import { command } from 'keelson'; export default command({ usage: 'hello', description: 'say it', run: () => console.log('Hello') });";
  const root = installedApp({ ...BLOG, 'commands/hello.ts': own });
  await keelson(root, ['db:migrate']);
  const [added, refused, hello, help] = await Promise.all(
    [['posts:add', 'First', '--times', '3'], ['posts:add', 'First', '--times', 'many'], ['hello'], ['--help']].map(
      (args) => keelson(root, args),
    ),
  );
  expect([added.stdout, hello.stdout]).toEqual(['3\n', 'Hello\n']);
  expect([refused.code, refused.stderr]).toEqual([
    1,
    expect.stringMatching(/Check --times. Must be a (?:whole )?number/),
  ]);
  expect(help.stdout).toMatch(/hello +say it.*posts:add \[options\] <title> +add posts/s);
  expect(help.stdout).not.toContain('user:create');
});

test('an option that could never arrive, and an api without file names, are refused', async () => {
  const declare = (flag) => () =>
    command({
      usage: 'x',
      description: '',
      options: { [flag]: '' },
      input: z.object({ dry_run: z.boolean(), root: z.string() }),
      run() {},
    });
  expect(declare('--dry-run')).toThrow('needs a field "dryRun"');
  for (const flag of ['--root <dir>', 'limit']) expect(declare(flag)).toThrow('cannot have the option');
  const flat =
    "import * as k from 'keelson'; export const m = k.appModule({ name: 'm', api: () => ({ count: k.endpoint({ handle() {} }) }) });";
  await expect(testApp({ 'definitions/m.ts': flat })).rejects.toThrow('by the name of a file');
});

test("the app's command wins over a module's, and a broken one leaves the help standing", async () => {
  const own =
    "import { command } from 'keelson'; export default command({ usage: 'posts:add', description: '', run: () => console.log('Mine') });";
  expect((await keelson(installedApp({ ...BLOG, 'commands/add.ts': own }), ['posts:add'])).stdout).toBe('Mine\n');
  const { code, stdout, stderr } = await keelson(installedApp({ 'commands/broken.ts': 'export const =' }), ['--help']);
  expect([code, stdout, stderr]).toEqual([
    0,
    expect.stringContaining('db:migrate'),
    expect.stringContaining('file_unreadable'),
  ]);
});

test('an app with open registration must say whether its users have files', async () => {
  const open = (modules) =>
    testApp({ 'config/config.ts': 'export default {};' }, { config: { accounts: { registration: 'open' }, modules } });
  await expect(open({})).rejects.toThrow('Set modules: { files: false }, or true if that is meant.');
  const statuses = [{ files: true }, { files: false }, { accounts: false }].map(
    async (modules) => (await (await open(modules)).get('/files')).status,
  );
  expect(await Promise.all(statuses)).toEqual([401, 404, 404]);
});
