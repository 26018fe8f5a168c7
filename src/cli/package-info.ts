import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The folder of the Keelson package that is running. */
export const PACKAGE_ROOT = join(import.meta.dirname, '..', '..');

interface Manifest {
  readonly version: string;
  readonly engines: Record<string, string>;
  readonly devDependencies: Record<string, string>;
  readonly allowScripts: Record<string, boolean>;
}

export const readManifest = (): Manifest => JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
