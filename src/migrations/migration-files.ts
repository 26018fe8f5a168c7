import type { AppFolder } from '../kernel/index.ts';
import { refuse } from './refusal.ts';

/** A file in `migrations/`. */
export interface MigrationFile {
  /** The file's name without its extension, as it is recorded. */
  readonly name: string;
  readonly file: string;
}

const MIGRATION = /^migrations\/(\d{4}_\d\d_\d\d_\d{6}_[^/]+)\.(?:m?ts|m?js)$/;
const NOTES = /\.(?:md|txt)$|\/(?:thumbs\.db|desktop\.ini)$|~$/i;

/** The app's migrations, oldest first. A file that is named otherwise is an error, since it would never run. */
export function findMigrations(folder: AppFolder): MigrationFile[] {
  const found = new Map<string, string>();
  for (const file of folder.files('migrations').filter((path) => !NOTES.test(path))) {
    const name =
      MIGRATION.exec(file)?.[1] ??
      refuse(
        `${file} is not named like a migration. Rename it like 2026_01_31_120000_create_notes.ts, or move it away.`,
      );
    if (found.has(name)) refuse(`${found.get(name)} and ${file} have the same name. Remove one.`);
    found.set(name, file);
  }
  return [...found].map(([name, file]) => ({ name, file })).sort((a, b) => (a.name < b.name ? -1 : 1));
}
