import { decodeText, KeelsonError, lineAt, UNDECODABLE } from '../kernel/index.ts';

// Node's parseEnv and dotenv cut an unquoted value at any "#", which corrupts passwords, and skip faulty lines.
const SKIPPED = /(?:\s|#[^\n]*)/y;
const NAME = /(?:export[^\S\n]+)?([A-Za-z_][\w.-]*)[^\S\n]*=/y;
const BLANKS = /[^\S\n]*/y;
const LINE_END = /[^\S\n]*(?:#[^\n]*)?(?:\n|$)/y;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\', $: '$' };

class Reader {
  readonly #text: string;
  readonly #file: string;
  #at = 0;

  constructor(text: string, file: string) {
    this.#text = text;
    this.#file = file;
  }

  *variables(): Generator<[string, string]> {
    while (this.#at < this.#text.length) {
      if (this.#take(SKIPPED)) continue;
      const start = this.#at;
      const name = this.#take(NAME)?.[1] ?? this.#fail(start, 'expected NAME=value, or a comment that starts with #.');
      const value = this.#value(name);
      if (value.includes(UNDECODABLE) || value.includes('\0')) {
        this.#fail(start, `the value of ${name} is not valid UTF-8 text. Save the file as UTF-8.`);
      }
      yield [name, value];
    }
  }

  #value(name: string): string {
    const start = this.#at;
    this.#take(BLANKS);
    const quote = this.#text[this.#at];
    if (quote === '"' || quote === "'" || quote === '`') return this.#quoted(name, quote);
    const end = this.#text.indexOf('\n', start);
    this.#at = end < 0 ? this.#text.length : end;
    const line = this.#text.slice(start, this.#at);
    const comment = line.search(/\s#/);
    return (comment < 0 ? line : line.slice(0, comment)).trim();
  }

  #quoted(name: string, quote: string): string {
    const start = this.#at;
    let end = start + 1;
    while (end < this.#text.length && this.#text[end] !== quote)
      end += quote === '"' && this.#text[end] === '\\' ? 2 : 1;
    if (end >= this.#text.length) this.#fail(start, `the value of ${name} opens a ${quote} that is never closed.`);
    this.#at = end + 1;
    if (!this.#take(LINE_END)) {
      this.#fail(start, `text follows the closing ${quote} of ${name}. Put the whole value in one pair of quotes.`);
    }
    const value = this.#text.slice(start + 1, end);
    return quote === '"' ? value.replace(/\\(.)/g, (pair, letter: string) => ESCAPES[letter] ?? pair) : value;
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  /** The line itself stays out of the message, since it may hold a secret. */
  #fail(at: number, problem: string): never {
    throw new KeelsonError('env_file_invalid', `${this.#file}, line ${lineAt(this.#text, at)}: ${problem}`);
  }
}

/** The variables in a `.env` file. Of two with one name, the later wins. */
export function parseEnvFile(bytes: Uint8Array, file: string): Map<string, string> {
  return new Map(new Reader(decodeText(bytes), file).variables());
}
