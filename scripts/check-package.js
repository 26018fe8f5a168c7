// Packs the package, and checks it as its users get it: the manifest, how its types resolve, and that they compile.
import { execFile, execSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import './build.js';

const root = dirname(import.meta.dirname);
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));
const manifest = readJson('package.json');
const work = mkdtempSync(join(tmpdir(), 'keelson-package-'));

/** Runs a development tool, and shows what it printed only if it fails. */
function check(title, tool, args) {
  const { bin } = readJson('node_modules', tool, 'package.json');
  const program = join(root, 'node_modules', tool, typeof bin === 'string' ? bin : Object.values(bin)[0]);
  return new Promise((resolve) => {
    execFile(process.execPath, [program, ...args], { cwd: work }, (error, stdout, stderr) => {
      console.log(error ? `${title}: FAILED\n${stdout}${stderr}` : `${title}: ok`);
      if (error) process.exitCode = 1;
      resolve();
    });
  });
}

/** Beside the package lie only its dependencies and Node's types, so types from a development dependency are missed. */
function install(tarball) {
  execSync(`tar -xzf ${tarball}`, { cwd: work });
  for (const name of [...Object.keys(manifest.dependencies), '@types/node']) {
    mkdirSync(dirname(join(work, 'node_modules', name)), { recursive: true });
    symlinkSync(join(root, 'node_modules', name), join(work, 'node_modules', name), 'junction');
  }
  renameSync(join(work, 'package'), join(work, 'node_modules', 'keelson'));
}

function compile(project, paths, options) {
  const imports = paths.map((path, index) => `export * as entry${index} from 'keelson${path.slice(1)}';`);
  const strictest = { strict: true, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true };
  const compilerOptions = { ...strictest, skipLibCheck: false, noEmit: true, target: 'es2023', ...options };
  writeFileSync(join(work, `${project}.mts`), imports.join('\n'));
  writeFileSync(join(work, `${project}.json`), JSON.stringify({ compilerOptions, files: [`${project}.mts`] }));
  return check(`types in a strict ${project} project`, 'typescript', ['-p', `${project}.json`]);
}

try {
  const env = { ...process.env, npm_config_pack_destination: work };
  const printed = execSync('npm pack --ignore-scripts --loglevel=error', { cwd: root, env, encoding: 'utf8' });
  const tarball = printed.trim().split('\n').at(-1);
  install(tarball);
  const entryPoints = Object.keys(manifest.exports).filter((path) => manifest.exports[path].types);
  const { lib, module, types } = readJson('template', 'tsconfig.json').compilerOptions;
  await Promise.all([
    check('publint', 'publint', ['run', tarball, '--strict']),
    check('are-the-types-wrong', '@arethetypeswrong/cli', [tarball, '--profile', 'esm-only', '--no-definitely-typed']),
    compile('server', entryPoints, { lib, module, types }),
    compile('browser', ['./client'], { lib: ['es2023', 'dom'], module: 'preserve', types: [] }),
  ]);
} finally {
  rmSync(work, { recursive: true, force: true });
}
