// Brings a checkout to a runnable state: installs the locked packages if any is missing, then builds.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const root = dirname(import.meta.dirname);
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));

function isInstalled() {
  // npm writes this file last, so an interrupted install has none.
  if (!existsSync(join(root, 'node_modules', '.package-lock.json'))) return false;
  return Object.entries(readJson('package-lock.json').packages).every(
    ([folder, { version, optional }]) =>
      folder === '' ||
      optional ||
      (existsSync(join(root, folder, 'package.json')) && readJson(folder, 'package.json').version === version),
  );
}

// The install runs this script again, as `prepare`.
if (!process.env.KEELSON_INSTALLING && !isInstalled()) {
  console.error('Installing packages. Without a prebuilt binary, better-sqlite3 compiles for a minute or two.');
  // The npm command that started this script passes its own options down, and may be printing a result to stdout.
  const env = { ...process.env, KEELSON_INSTALLING: 'true', npm_config_allow_scripts: undefined };
  execSync('npm ci --include=dev --no-global --no-dry-run', { cwd: root, stdio: ['inherit', 2, 2], env });
}
await import('./build.js');
