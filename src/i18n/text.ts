import type { IntlMessageFormat } from 'intl-messageformat';
import { messageOf, requirePackage } from '../kernel/index.ts';
import type { Formatters } from './formatters.ts';
import { Gap, lacksValue, type Part, placeholdersIn, styleFault, withGaps } from './message-parts.ts';

export const LONGEST_KEY = 200;
const LONGEST_TEXT = 10_000;
const DEEPEST = 20;

/** What fills the `{placeholders}` of a text. */
export type TextValues = Readonly<Record<string, string | number | bigint | boolean | Date | null | undefined>>;

/** One message in ICU's syntax, in one language. */
export class Text {
  readonly source: string;
  readonly language: string;
  readonly #formatters: Formatters;
  readonly #isPlain: boolean;
  #parsed:
    | { readonly message: IntlMessageFormat; readonly placeholders: ReturnType<typeof placeholdersIn> }
    | undefined;

  constructor(source: string, language: string, formatters: Formatters) {
    this.source = source;
    this.language = language;
    this.#formatters = formatters;
    this.#isPlain = !/[{}]|''/.test(source);
  }

  /** What is wrong with it, if anything, as the end of a sentence. */
  get fault(): string | undefined {
    if (this.source.length > LONGEST_TEXT) return `has more than ${LONGEST_TEXT} characters`;
    if (this.#isPlain) return undefined;
    let depth = 0;
    for (const [brace] of this.source.matchAll(/[{}]/g)) {
      depth += brace === '{' ? 1 : -1;
      if (depth > DEEPEST) return `nests deeper than ${DEEPEST} braces`;
    }
    try {
      return this.#parse().placeholders.map(styleFault).find(Boolean);
    } catch (error) {
      const at = (error as { location?: { start: { offset: number } } }).location?.start.offset ?? 0;
      const reason = messageOf(error).toLowerCase().replaceAll('_', ' ');
      return `is no ICU message: ${reason} at character ${at + 1}. A placeholder is {name}, and a plain brace '{'`;
    }
  }

  /** Never throws. `complain` learns of a value that is missing, which shows as its placeholder, or that does not fit. */
  format(values: TextValues, complain: (fault: string) => void): string {
    if (this.#isPlain) return this.source;
    try {
      const { message, placeholders } = this.#parse();
      const given: Record<string, unknown> = { ...values };
      const isComplete = !placeholders.some((part) => lacksValue(part, values));
      const parts = isComplete
        ? message.formatToParts<unknown>(values)
        : this.#messageOf(withGaps(message.getAst(), given)).formatToParts<unknown>(given);
      const missing = new Set(parts.flatMap(({ value }) => (value instanceof Gap ? `{${value.name}}` : [])));
      if (missing.size > 0) complain(`has no value for ${[...missing].join(', ')}`);
      return parts
        .map(({ value }) => (value instanceof Gap ? value.text : value instanceof Date ? this.#instant(value) : value))
        .join('');
    } catch (error) {
      complain(`cannot be filled in: ${messageOf(error)}`);
      return this.source;
    }
  }

  #instant(date: Date): string {
    return this.#formatters.dateFormat(this.language, { dateStyle: 'medium', timeStyle: 'short' }).format(date);
  }

  #parse() {
    if (!this.#parsed) {
      const message = this.#messageOf(this.source);
      this.#parsed = { message, placeholders: placeholdersIn(message.getAst()) };
    }
    return this.#parsed;
  }

  #messageOf(source: string | Part[]): IntlMessageFormat {
    const { IntlMessageFormat }: typeof import('intl-messageformat') = requirePackage('intl-messageformat');
    const formatters = this.#formatters as unknown as NonNullable<
      ConstructorParameters<typeof IntlMessageFormat>[3]
    >['formatters'];
    return new IntlMessageFormat(source, this.language, undefined, { formatters, ignoreTag: true });
  }
}
