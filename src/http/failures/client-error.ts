import { inEnglish, L, type TextValues } from '../../i18n/index.ts';
import { type ErrorCode, KeelsonError } from '../../kernel/index.ts';

/** The key of a built-in text, and its values. */
export type Phrase = readonly [key: string, values?: TextValues];

/** A failure that the client is told of. A phrase is in English for logs, and in the request's language for the client. */
export class ClientError extends KeelsonError {
  readonly #phrase: Phrase | undefined;

  /** @internal */
  constructor(code: ErrorCode, text: string | Phrase) {
    const isPhrase = Array.isArray(text);
    super(code, isPhrase ? inEnglish(...(text as Phrase)) : (text as string));
    this.#phrase = isPhrase ? (text as Phrase) : undefined;
  }

  /** @internal */
  get detail(): string {
    return this.#phrase ? L(...this.#phrase) : this.message;
  }
}
