import { existsSync, mkdirSync, readFileSync } from 'node:fs';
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

/**
 * What a new app's package.json says for `keelson`: the folder, tarball or git commit that this copy came from.
 * Never a version, since the package of that name on the registry is somebody else's.
 */
export function installSource(packageRoot: string, appRoot: string): string {
  if (basename(dirname(packageRoot)) !== 'node_modules') return fileSpec(packageRoot);
  const recorded = recordedSource(packageRoot);
  if (recorded) return recorded;
  // A global install keeps no record, and a tarball may be gone. The app then gets this very copy.
  const vendor = join(appRoot, 'vendor');
  mkdirSync(vendor, { recursive: true });
  const env = { npm_config_pack_destination: vendor };
  const printed = npm('pack --ignore-scripts --loglevel=error', packageRoot, ['ignore', 'pipe', 'inherit'], env);
  return `file:vendor/${printed.trim().split('\n').at(-1)}`;
}
