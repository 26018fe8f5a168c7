import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { npm } from './npm.ts';

const fileSpec = (path: string): string => `file:${path.replaceAll(sep, '/')}`;

/** Where npm fetched a package from, as it noted when installing. */
function recordedSource(packageRoot: string): string | undefined {
  const modules = dirname(packageRoot);
  const record = join(modules, '.package-lock.json');
  if (!existsSync(record)) return undefined;
  const resolved = JSON.parse(readFileSync(record, 'utf8')).packages?.[`node_modules/${basename(packageRoot)}`]
    ?.resolved;
  if (typeof resolved !== 'string') return undefined;
  if (!resolved.startsWith('file:')) return resolved;
  const path = resolve(dirname(modules), resolved.slice('file:'.length));
  return existsSync(path) ? fileSpec(path) : undefined;
}

/** Gives the tarball's name. It packs a copy without scripts, since npm 10 would run `prepare` whatever it is told. */
function packInto(vendor: string, packageRoot: string): string {
  const copy = mkdtempSync(join(tmpdir(), 'keelson-'));
  try {
    cpSync(packageRoot, copy, { recursive: true, filter: (path) => path !== join(packageRoot, 'node_modules') });
    const manifest = JSON.parse(readFileSync(join(copy, 'package.json'), 'utf8'));
    writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: undefined }, null, 2));
    mkdirSync(vendor, { recursive: true });
    const printed = npm('pack --loglevel=error', copy, ['ignore', 'pipe', 'inherit'], {
      npm_config_pack_destination: vendor,
    });
    return printed.trim().split('\n').at(-1) ?? '';
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

/**
 * What a new app's package.json says for `keelson`: the folder, tarball or git commit that this copy came from.
 * Never a version, since the package of that name on the registry is somebody else's.
 */
export function installSource(packageRoot: string, appRoot: string): string {
  if (basename(dirname(packageRoot)) !== 'node_modules') return fileSpec(packageRoot);
  const recorded = recordedSource(packageRoot);
  if (recorded) return recorded;
  // A global install keeps no record, and a tarball may be gone. The app then gets this very copy.
  return `file:vendor/${packInto(join(appRoot, 'vendor'), packageRoot)}`;
}
