import { KeelsonError } from '../../kernel/index.ts';

const LONGEST = 200;
const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false finally for
   function if implements import in instanceof interface let new null package private protected public return static super switch
   this throw true try typeof var void while with yield`.split(/\s+/),
);

const capital = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** A name as it was typed, in each spelling that a new file needs. */
export class Name {
  readonly #words: readonly string[];

  constructor(typed: string) {
    const plain = typed
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .replaceAll('ß', 'ss')
      .replace(/\.tsx?$/i, '');
    if (plain.length > LONGEST || !/^[a-z][\w -]*$/i.test(plain)) {
      const rule = `Start with a letter, and use up to ${LONGEST} of a to z, digits, - and _`;
      throw new KeelsonError('command_failed', `"${typed.slice(0, LONGEST)}" cannot be a name. ${rule}.`);
    }
    this.#words = plain
      .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3 $2$4')
      .toLowerCase()
      .split(/[ _-]+/)
      .filter(Boolean);
  }

  get kebab(): string {
    return this.#words.join('-');
  }

  get snake(): string {
    return this.#words.join('_');
  }

  get pascal(): string {
    return this.#words.map(capital).join('');
  }

  get camel(): string {
    return this.pascal.charAt(0).toLowerCase() + this.pascal.slice(1);
  }

  get sentence(): string {
    return capital(this.#words.join(' '));
  }

  /** As the name of an export, in a file that also imports `taken`. */
  exported(...taken: string[]): string {
    if (!RESERVED.has(this.camel) && !taken.includes(this.camel)) return this.camel;
    throw new KeelsonError(
      'command_failed',
      `"${this.camel}" is taken in such a file. Add a word, as in ${this.camel}Notes.`,
    );
  }
}

/** The parts of a name with slashes, of either kind. One that is typed with its `folder` in front loses that. */
export function partsOf(typed: string, folder: string): string[] {
  const parts = typed.split(/[\\/]/).filter(Boolean);
  return parts.length > 1 && parts[0] === folder ? parts.slice(1) : parts;
}

/** Where a name such as `billing/sendReceipt` goes in `folder`, and its last part. */
export function placeOf(typed: string, folder: string): { file: string; name: Name } {
  const parts = partsOf(typed, folder);
  const name = new Name(parts.pop() ?? typed);
  return { file: `${[folder, ...parts.map((part) => new Name(part).kebab), name.kebab].join('/')}.ts`, name };
}
