import { readFileSync } from 'node:fs';
import { type AppFolder, decodeText } from '../../kernel/index.ts';
import { digest } from '../digest.ts';
import { readPhp } from './read-php.ts';

/** A migration that can be run. Nothing of it is opened before `load` or `checksum`. */
export interface Entry {
  /** As it is recorded. */
  readonly name: string;
  /** A `numbered` one is a file in `db_scheme/`, recorded by the stored version alone. */
  readonly type: 'framework' | 'app' | 'numbered';
  /** As messages name it. */
  readonly file: string;
  load(): Promise<unknown>;
  /** Of its text, whatever the encoding and line ends. */
  checksum(): string;
}

export const isPhp = (file: string): boolean => /\.php$/i.test(file);

export function fileEntry(folder: AppFolder, file: string, name: string, type: Entry['type']): Entry {
  let checksum: string | undefined;
  return {
    name,
    type,
    file,
    load: async () => (isPhp(file) ? readPhp(folder.path(file), file) : (await folder.import(file)).default),
    checksum: () => {
      checksum ??= digest(decodeText(readFileSync(folder.path(file))));
      return checksum;
    },
  };
}

/** Whether a file beside the migrations is plainly none. */
export const isNote = (file: string): boolean =>
  /\.(?:md|txt)$|\/(?:thumbs\.db|desktop\.ini)$|~$/i.test(file) && !/\/\d[^/]*[^~]$/.test(file);
