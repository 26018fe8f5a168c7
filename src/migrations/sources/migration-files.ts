import type { AppFolder } from '../../kernel/index.ts';
import { refuse } from '../refusal.ts';
import { type Entry, fileEntry, isNote } from './entry.ts';

const MIGRATION = /^migrations\/(\d{4}_\d\d_\d\d_\d{6}_[^/]+)\.(?:m?ts|m?js|[pP][hH][pP])$/;

/** The files in `migrations/`, oldest first. One that is named otherwise is an error, since it would never run. */
export function migrationFiles(folder: AppFolder): Entry[] {
  const found = new Map<string, Entry>();
  for (const file of folder.files('migrations').filter((path) => !isNote(path))) {
    // macOS may hand over a name with its accents as separate characters.
    const name =
      MIGRATION.exec(file)?.[1]?.normalize() ??
      refuse(
        `${file} is not named like a migration. Name it like migrations/2026_01_31_120000_create_notes.ts, or move it away.`,
      );
    if (found.has(name)) refuse(`${found.get(name)?.file} and ${file} have the same name. Remove one.`);
    found.set(name, fileEntry(folder, file, name, 'app'));
  }
  return [...found.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}
