import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { onTestFinished } from 'vitest';
import { createApp } from '../../src/index.ts';
import { createTestApp } from '../../src/testing/index.ts';

export const CHECKOUT = join(import.meta.dirname, '..', '..');

/** A folder that is removed after the test. */
export function tempFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'keelson-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export function writeFiles(root, files) {
  for (const [file, content] of Object.entries(files)) {
    if (content === null) continue;
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), content);
  }
  return root;
}

/** With these, an app has no migrations but the test's own. */
export const BARE_CONFIG = {
  modules: { accounts: false },
  cache: { store: 'memory' },
  queue: { engine: 'memory' },
  i18n: { stored_texts: false },
  pages: { stored_routes: false },
};

const BARE_APP = {
  'config/config.ts': `export default ${JSON.stringify(BARE_CONFIG)};`,
  'package.json': '{ "type": "module" }',
};

/** An app whose `keelson` is the source that the test itself imports. A file given as null is left out. */
export function appFolder(files = {}) {
  const forward = (file) => `export * from '${pathToFileURL(join(CHECKOUT, 'src', file))}';`;
  const exports = { '.': './index.js', './accounts': './accounts.js', './jsx-runtime': './jsx-runtime.js' };
  return writeFiles(tempFolder(), {
    'node_modules/keelson/package.json': JSON.stringify({ name: 'keelson', type: 'module', exports }),
    'node_modules/keelson/index.js': forward('index.ts'),
    'node_modules/keelson/accounts.js': forward('accounts/api/index.ts'),
    'node_modules/keelson/jsx-runtime.js': forward('jsx-runtime.ts'),
    ...BARE_APP,
    ...files,
  });
}

/** Gives a folder the built package, as installing from a folder would. */
export function linkPackage(root) {
  mkdirSync(join(root, 'node_modules'), { recursive: true });
  symlinkSync(CHECKOUT, join(root, 'node_modules', 'keelson'), 'junction');
  return root;
}

/** An app for the real command to run. */
export const installedApp = (files = {}) => linkPackage(writeFiles(tempFolder(), { ...BARE_APP, ...files }));

/** A copy of the template or the example, installed and ready for the compiler, with these files over it. */
export function copyOfApp(folder, files = {}) {
  const root = installedApp();
  cpSync(join(CHECKOUT, folder), root, { recursive: true, filter: (path) => !/(?:storage|\.env\.local)$/.test(path) });
  cpSync(join(CHECKOUT, 'template/tsconfig.json'), join(root, 'tsconfig.json'));
  symlinkSync(join(CHECKOUT, 'node_modules/@types'), join(root, 'node_modules/@types'), 'junction');
  return writeFiles(root, files);
}

function closedAfterTest(app) {
  onTestFinished(() => app.close());
  return app;
}

/** `createApp` on these files, with an empty environment. */
export async function openApp(files = {}, options = {}) {
  return closedAfterTest(await createApp({ root: options.root ?? appFolder(files), env: {}, ...options }));
}

/** `createTestApp` on these files. */
export async function testApp(files = {}, options = {}) {
  return closedAfterTest(await createTestApp({ root: options.root ?? appFolder(files), ...options }));
}

/** The text of a file that default-exports plain data. */
export const exporting = (value) => `export default ${JSON.stringify(value)};`;

/** A migration file that creates these tables. */
export function tablesMigration(tables) {
  const actions = Object.entries(tables).map(([name, table]) => ({
    type: 'create_table',
    table_name: name,
    ...(Array.isArray(table) ? { fields: table } : table),
  }));
  return { 'migrations/2026_01_01_000000_tables.ts': exporting({ up: { actions } }) };
}
