import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';

/** What the release handed out, such as cookies and links, with the time of it and the checksum of the folder. */
export const FACTS = 'facts.json';
/** These are kept with gzip, as most of a small database is empty pages. */
export const PACKED = ['storage/app.db', 'app.backup'];

export function checksumOf(folder) {
  const hash = createHash('sha256');
  const files = readdirSync(folder, { recursive: true }).map((file) => file.replaceAll(sep, '/'));
  for (const file of files.sort())
    if (file !== FACTS && statSync(join(folder, file)).isFile())
      hash.update(file).update(readFileSync(join(folder, file)));
  return hash.digest('hex');
}
