import type { AppFolder } from '../../kernel/index.ts';
import { refuse } from '../refusal.ts';
import { type Entry, fileEntry, isNote } from './entry.ts';

const PREFIX = '0000_01_01_000000_legacy_db_scheme_';

/** The name under which a numbered file is converted and recorded. */
const legacyName = (version: number): string => PREFIX + String(version).padStart(4, '0');

/** The number of a numbered file, or of one that was converted. */
export function versionOf(name: string): number | undefined {
  return name.startsWith(PREFIX) ? Number(name.slice(PREFIX.length)) || undefined : undefined;
}

/** The files in `db_scheme/`, which must count up from 1. */
export function numberedFiles(folder: AppFolder): Entry[] {
  const files = new Map<number, string>();
  for (const file of folder.files('db_scheme').filter((path) => !isNote(path))) {
    const version = Number(/^db_scheme\/(\d{1,4})\.(?:(?:inc\.)?php|ts)$/i.exec(file)?.[1]);
    if (!version) refuse(`${file} is not named like 1.php or 1.inc.php. Rename it, or move it away.`);
    if (files.has(version)) refuse(`${files.get(version)} and ${file} have the same number. Remove one.`);
    files.set(version, file);
  }
  return Array.from({ length: files.size }, (_, index) => {
    const file = files.get(index + 1) ?? refuse(`db_scheme/${index + 1}.php is missing. The numbers must have no gap.`);
    return fileEntry(folder, file, legacyName(index + 1), 'numbered');
  });
}
