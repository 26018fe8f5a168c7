import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { type AppFolder, KeelsonError } from '../../kernel/index.ts';

/** The texts of files, by their paths in the app. */
export type NewFiles = Readonly<Record<string, string>>;

/** Writes all of the files, or none if one of them exists. */
export function writeNewFiles(folder: AppFolder, files: NewFiles): void {
  for (const file of Object.keys(files)) {
    const taken = [file.replace(/x$/, ''), file.replace(/x?$/, 'x')].find((twin) => existsSync(folder.path(twin)));
    if (taken)
      throw new KeelsonError('command_failed', `${taken} exists already. Choose another name, or edit that file.`);
  }
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(folder.path(file)), { recursive: true });
    writeFileSync(folder.path(file), text, { flag: 'wx' });
  }
}
