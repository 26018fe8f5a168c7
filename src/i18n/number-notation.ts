import type { Formatters } from './formatters.ts';

const LONGEST = 400;
/** No language has these for a decimal mark, so they can only part groups of digits. */
const SPACER = /(?<=\d)[\s'’](?=\d{2,3}(?!\d))/g;

/** A number in the form `-1234.5`; or both readings of one that could mean either. */
type ReadNumber = string | { readonly either: readonly [whole: string, fraction: string] } | undefined;

/** How people type numbers in one language. */
export class NumberNotation {
  readonly #mark: '.' | ',';
  readonly #digits: readonly string[];

  constructor(language: string, formatters: Formatters) {
    const format = formatters.getNumberFormat(language);
    this.#mark = format.formatToParts(1.5).find(({ type }) => type === 'decimal')?.value === ',' ? ',' : '.';
    this.#digits = Array.from({ length: 10 }, (_, digit) => format.format(digit));
  }

  /** A number as a field should show it, which `read` gives back exactly. */
  write(value: number | bigint | string): string {
    const text = String(value);
    const plain = typeof value === 'number' && /e/.test(text) ? withoutExponent(text) : text;
    return plain.replace('.', this.#mark);
  }

  /** @param isWhole Whether only a whole number is wanted, so that `1.234` can mean only one thing. */
  read(typed: string, isWhole = false): ReadNumber {
    if (typed.length > LONGEST) return undefined;
    const text = typed
      .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize('NFKC'))
      .replace(/[^ -~]/gu, (character) =>
        this.#digits.includes(character) ? `${this.#digits.indexOf(character)}` : character,
      )
      .replaceAll('٫', this.#mark)
      .replaceAll('٬', ' ')
      .replace(/\p{Cf}/gu, '');
    const [, sign = '', body = ''] = /^([-+−–]?)\s?([\d.,\s'’]+)$/.exec(text.trim()) ?? [];
    const minus = sign === '' || sign === '+' ? '' : '-';
    const other = this.#mark === ',' ? '.' : ',';
    const [whole = '', fraction = '', ...more] = body.split(this.#mark);
    const join = (before: string, after: string): string | undefined =>
      /^\d*$/.test(before) && /^\d*$/.test(after) && before + after !== ''
        ? `${minus}${before || '0'}${after && `.${after}`}`
        : undefined;
    if (more.length > 0) return undefined;
    // Nobody gives a whole number three places, but many write thousands as another language does.
    if (isWhole && fraction === '000' && /^[1-9]\d{0,2}$/.test(whole))
      return { either: [minus + whole + fraction, minus + whole] };
    const grouped = whole.replace(SPACER, other).split(other);
    const isGrouped =
      grouped.length > 1 &&
      /^[1-9]\d{0,2}(?:(?: \d{3})+|(?: \d{2})+ \d{3})$/.test(grouped.join(' ')) &&
      !grouped.some((group) => /\s/.test(group));
    if (!isGrouped) {
      // Keypads and programs write a point in every language. A comma is never guessed to be one.
      const [before = '', after, ...rest] = whole.replace(SPACER, '').split('.');
      if (after !== undefined && rest.length === 0 && !body.includes(this.#mark)) return join(before, after);
      return join(whole, fraction);
    }
    const isDoubtful = other === '.' && !isWhole && /^\d+\.\d+$/.test(body);
    if (isDoubtful) return { either: [minus + grouped.join(''), minus + grouped.join(this.#mark)] };
    return join(grouped.join(''), fraction);
  }
}

function withoutExponent(text: string): string {
  const [, minus = '', first = '', rest = '', power = '0'] = /^(-?)(\d)\.?(\d*)e(.+)$/.exec(text) ?? [];
  const exponent = Number(power);
  return (
    minus + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${first}${rest}` : (first + rest).padEnd(exponent + 1, '0'))
  );
}
