import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../kernel/index.ts';
import { type AdminDoc, adminDoc } from '../doc.ts';

/** The manual of the installed version. */
export function manual(): AdminDoc[] {
  const folder = packageFile('docs');
  return readdirSync(folder)
    .filter((name) => name.endsWith('.md'))
    .sort()
    .map((name) => adminDoc({ file: join(folder, name), section: 'Keelson' }));
}
