import { readFileSync, statSync } from 'node:fs';
import { decodeText, lineAt, UNDECODABLE } from './decode-text.ts';

const LARGEST_SOURCE = 16 * 1024 * 1024;

/** The text of an app's source file. Refuses a legacy code page, whose letters could only be guessed. */
export function readSource(path: string): string {
  if (statSync(path).size > LARGEST_SOURCE) throw new Error(`${path} is larger than 16 MiB.`);
  const bytes = readFileSync(path);
  const text = decodeText(bytes);
  const damaged = text.indexOf(UNDECODABLE);
  if (damaged >= 0 && !bytes.includes(UNDECODABLE)) {
    throw new Error(`${path}, line ${lineAt(text, damaged)}, is not valid UTF-8. Save the file as UTF-8.`);
  }
  return text;
}
