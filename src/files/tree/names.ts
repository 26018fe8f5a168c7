import { fieldFault } from '../../accounts/index.ts';

const LONGEST_NAME = 255;

/** Separators, control characters, and marks that turn the writing around to disguise an extension. */
const UNFIT = /[/\\\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu;
const NO_NAME = /^[.\s]*$/;

/** Names that differ only in letter case would overwrite each other on most computers. */
export const keyOf = (name: string): string => name.toLowerCase();

/** A name that someone has typed. */
export function requireName(typed: string): string {
  const name = typed.normalize().trim();
  if (name.search(UNFIT) < 0 && !NO_NAME.test(name) && name.length <= LONGEST_NAME) return name;
  throw fieldFault('name', 'keelson.files.nameRule', { limit: LONGEST_NAME });
}

/** Puts `mark` before the extension, and shortens the name as far as that needs. */
function marked(name: string, mark: string): string {
  const extension = /(?<=.)(?:\.tar)?\.[^.\s]{1,20}$/i.exec(name)?.[0] ?? '';
  const stem = name.slice(0, Math.min(name.length, LONGEST_NAME - mark.length) - extension.length);
  return stem.replace(/\p{Cs}$/u, '') + mark + extension;
}

/** The name of an upload, which is mended rather than refused. */
export function usableName(sent: string): string {
  const name = sent.normalize().replace(UNFIT, '_').trim();
  return NO_NAME.test(name) ? 'file' : marked(name, '');
}

/** The names in one folder. */
export class Names {
  readonly #taken: Set<string>;
  /** Where counting goes on, so that many equal names do not each start from 2. */
  readonly #next = new Map<string, number>();

  constructor(keys: Iterable<string> = []) {
    this.#taken = new Set(keys);
  }

  /** Takes the first of `a.txt`, `a (2).txt` and so on that is free. */
  claim(name: string): string {
    // Long names that differ only at their end get the same numbered names.
    const family = keyOf(marked(name, ' (000000)'));
    let [free, number] = [name, this.#next.get(family) ?? 2];
    while (this.#taken.has(keyOf(free))) free = marked(name, ` (${number++})`);
    this.#next.set(family, number);
    this.#taken.add(keyOf(free));
    return free;
  }
}
