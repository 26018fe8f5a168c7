// Checks and compiles src/ into dist/, unless dist/ was made from the same sources.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const root = dirname(import.meta.dirname);
const ENTRY_POINTS = [
  'index',
  'accounts/api/index',
  'files/api/index',
  'client/index',
  'testing/index',
  'jsx-runtime',
  'cli/index',
  'cli/dev-server',
  'kernel/source-hooks',
];
// node-sql-parser is 89 MB, of which Keelson uses one grammar of 0.3 MB. That and the package it needs go into dist/.
const BUNDLED = ['node-sql-parser', 'big-integer'];
const { resolve } = createRequire(import.meta.url);
const stamp = join(root, 'dist', '.sources');

function fingerprint() {
  const sources = readdirSync(join(root, 'src'), { recursive: true })
    .filter((file) => /(?<!\.test)\.tsx?$/.test(file))
    .map((file) => join('src', file));
  const hash = createHash('sha256');
  for (const file of ['tsconfig.json', 'package-lock.json', 'scripts/build.js', ...sources.sort()])
    hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest('hex');
}

const bundlePackages = {
  name: 'bundle-packages',
  setup(build) {
    build.onResolve({ filter: new RegExp(`^(?:${BUNDLED.join('|')})(?:/|$)`) }, ({ path }) => ({
      path: resolve(path),
    }));
  },
};

function licenceOf(name) {
  const { version } = JSON.parse(readFileSync(resolve(`${name}/package.json`), 'utf8'));
  return `This folder holds code from ${name} ${version}, under this licence:\n\n${readFileSync(resolve(`${name}/LICENSE`), 'utf8')}`;
}

const current = fingerprint();
if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== current) {
  const compiler = join(dirname(resolve('typescript/package.json')), 'bin', 'tsc');
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  const { status } = spawnSync(process.execPath, [compiler, '--emitDeclarationOnly'], { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(1);
  // A few chunks load much faster than a few hundred files. Each lies one folder deep, like the source that it holds.
  await (await import('esbuild')).build({
    absWorkingDir: root,
    entryPoints: ENTRY_POINTS.map((name) => `src/${name}.ts`),
    outdir: 'dist',
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    packages: 'external',
    plugins: [bundlePackages],
    platform: 'node',
    format: 'esm',
    target: 'node20',
  });
  writeFileSync(join(root, 'dist', 'THIRD-PARTY-LICENSES.txt'), BUNDLED.map(licenceOf).join('\n\n'));
  writeFileSync(stamp, current);
}
