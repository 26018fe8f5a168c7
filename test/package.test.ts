import { cpSync, existsSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { CHECKOUT, tempFolder, writeFiles } from './support/apps.ts';
import { AVAILABLE, emptyDatabase } from './support/databases.ts';
import { postJson, start, startNode } from './support/processes.ts';
import { IS_THOROUGH } from './support/thorough.ts';
import { followTutorial } from './support/tutorial.ts';

const INSTALL_TIME = 600_000;
const SOURCES = [
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  '.gitignore',
  'assets',
  'bin',
  'docs',
  'scripts',
  'src',
  'template',
];
const BIN = 'node_modules/keelson/bin/keelson.js';
const SQLITE_BINARY = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node';
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

async function run(cwd, command) {
  const env = { npm_config_prefer_offline: 'true' };
  const { code, stdout, stderr } = await start(command, [], { cwd, env, shell: true }).done;
  expect(code, `${command}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** Compiling better-sqlite3 takes over a minute, so these installs skip it and get the checkout's binary. */
function skipCompiling(folder) {
  const manifest = readJson(folder, 'package.json');
  const allowScripts = { ...manifest.allowScripts, 'better-sqlite3': false };
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...manifest, allowScripts }));
  return folder;
}

async function installCommand(source) {
  const tools = skipCompiling(
    writeFiles(tempFolder(), { 'package.json': JSON.stringify({ allowScripts: { [source]: true } }) }),
  );
  await run(tools, `npm install "${source}"`);
  return tools;
}

async function newApp(tools, name) {
  await run(tools, `node ${BIN} new ${name} --no-install`);
  return join(tools, name);
}

async function installed(scaffolded) {
  const root = join(tempFolder(), 'app');
  cpSync(scaffolded, root, { recursive: true });
  await run(skipCompiling(root), 'npm install');
  cpSync(join(CHECKOUT, SQLITE_BINARY), join(root, SQLITE_BINARY));
  return root;
}

/** Does what the app's README says, on each database. */
async function useAsNewUser(root) {
  expect(await run(root, 'npm test')).toMatch(/pass 1\b/);
  await run(root, 'npm run types');

  const types = readFileSync(join(root, 'entities/tables.d.ts'), 'utf8');
  for (const { database } of AVAILABLE) {
    const dev = startNode(root, [BIN, 'dev'], { PORT: '0', DATABASE_URL: await emptyDatabase(database) });
    const url = await dev.url();
    const note = await (await postJson(`${url}/api/notes/create`, { title: '<script>"Grüße" & 😀' })).json();
    expect(await (await fetch(`${url}/notes/${note.id}`)).text()).toContain(
      '<h1>&lt;script>&quot;Grüße&quot; &amp; 😀</h1>',
    );
    const refused = await postJson(`${url}/api/notes/create`, { title: '', body: 5 });
    expect([refused.status, Object.keys((await refused.json()).errors)]).toEqual([422, ['title', 'body']]);
    expect(readFileSync(join(root, 'entities/tables.d.ts'), 'utf8')).toBe(types);
    dev.child.kill('SIGTERM');
    await dev.done;
  }
}

test('the packed package makes an app that runs the tutorial', { timeout: INSTALL_TIME }, async () => {
  const folder = tempFolder();
  const tarball = join(folder, (await run(CHECKOUT, `npm pack --silent --pack-destination "${folder}"`)).trim());
  const tools = await installCommand(`file:${tarball}`);
  const root = await newApp(tools, 'app');
  expect(readJson(root, 'package.json').dependencies).toEqual({ keelson: `file:${tarball}` });
  const app = await installed(root);
  await useAsNewUser(app);
  await followTutorial(app);

  rmSync(tarball);
  const orphan = await newApp(tools, 'orphan');
  const { keelson: copy } = readJson(orphan, 'package.json').dependencies;
  expect(copy).toMatch(/^file:vendor\/keelson-.*\.tgz$/);
  expect(await run(orphan, `tar -tzf ${copy.slice('file:'.length)}`)).toContain('package/dist/index.js');
});

test('the package installed from a git URL makes an app that runs the tutorial', {
  timeout: INSTALL_TIME,
}, async () => {
  const repository = tempFolder();
  for (const path of SOURCES) cpSync(join(CHECKOUT, path), join(repository, path), { recursive: true });
  const commit = 'git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm test';
  await run(skipCompiling(repository), `git init -q && git add -A && ${commit}`);
  const url = `git+${pathToFileURL(repository)}`;

  const tools = await installCommand(url);
  const root = await newApp(tools, 'app');
  const head = (await run(repository, 'git rev-parse HEAD')).trim();
  expect(readJson(root, 'package.json').dependencies).toEqual({ keelson: `${url}#${head}` });
  if (IS_THOROUGH) return followTutorial(await installed(root));
  // Installing would build the package once more, so the app takes over the tools' copy, and the checkout's compiler.
  renameSync(join(tools, 'node_modules'), join(root, 'node_modules'));
  cpSync(join(CHECKOUT, SQLITE_BINARY), join(root, SQLITE_BINARY));
  for (const path of ['node_modules/.bin/tsc', 'node_modules/@types/node']) {
    if (!existsSync(join(root, path))) symlinkSync(join(CHECKOUT, path), join(root, path));
  }
  await followTutorial(root);
});
