import { REDACTED, redactText } from './redact-text.ts';
import { isSecretName } from './secret-names.ts';

const SHORTEST_SECRET = 6;
const LONGEST_TEXT = 16_384;
const DEEPEST = 8;
const MOST_VALUES = 1000;

/** Takes passwords, tokens and keys out of what is logged or reported. */
export class Redactor {
  #secrets: string[] = [];

  /** Hides this value wherever it appears from now on. One under six characters would hide ordinary words. */
  addSecret(secret: string): void {
    if (secret.length < SHORTEST_SECRET || this.#secrets.includes(secret)) return;
    const forms = [secret, encodeURIComponent(secret.toWellFormed())];
    this.#secrets = [...new Set([...this.#secrets, ...forms])].sort((a, b) => b.length - a.length);
  }

  /** The text without known secrets, passwords in URLs, bearer tokens and `password=…` pairs. */
  text(text: string): string {
    // The margin keeps the cut from splitting a secret before it is recognised.
    let clean = text.slice(0, LONGEST_TEXT * 2);
    for (const secret of this.#secrets) clean = clean.replaceAll(secret, REDACTED);
    clean = redactText(clean);
    return text.length > LONGEST_TEXT ? `${clean.slice(0, LONGEST_TEXT)}… [cut]` : clean;
  }

  /** A copy of any value that is safe to print and to pass to `JSON.stringify`. */
  value(value: unknown): unknown {
    return this.#copy(value, [], { left: MOST_VALUES });
  }

  #copy(value: unknown, parents: readonly object[], budget: { left: number }): unknown {
    budget.left--;
    if (typeof value === 'string') return this.text(value);
    if (typeof value === 'bigint' || typeof value === 'symbol') return value.toString();
    if (typeof value === 'function') return '[function]';
    if (typeof value !== 'object' || value === null) return value;
    if (parents.includes(value)) return '[circular]';
    if (parents.length >= DEEPEST) return '[too deep]';
    if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`;
    try {
      return this.#copyObject(value, [...parents, value], budget);
    } catch {
      return '[unreadable]';
    }
  }

  #copyObject(value: object, parents: readonly object[], budget: { left: number }): unknown {
    if (!(value instanceof Error) && 'toJSON' in value && typeof value.toJSON === 'function') {
      return this.#copy(value.toJSON(), parents, budget);
    }
    const isList = Array.isArray(value) || value instanceof Set;
    const copies: [string, unknown][] = [];
    for (const [key, item] of entriesOf(value)) {
      if (budget.left <= 0) {
        copies.push(['…', '[cut]']);
        break;
      }
      const name = String(key).slice(0, 200);
      const hidden = !isList && isSecretName(name);
      if (hidden) budget.left--;
      copies.push([name, hidden ? REDACTED : this.#copy(item, parents, budget)]);
    }
    return isList ? copies.map(([, copy]) => copy) : Object.fromEntries(copies);
  }
}

function entriesOf(value: object): Iterable<[unknown, unknown]> {
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) return value.entries();
  if (value instanceof Headers || value instanceof URLSearchParams) return value.entries();
  if (!(value instanceof Error)) return Object.entries(value);
  // Other fields of an error are left out: drivers and HTTP clients put whole rows and requests there.
  const { name, message, stack, cause, code, errors } = value as Error & { code?: unknown; errors?: unknown };
  return Object.entries({ name, message, code, stack, cause, errors }).filter(([, item]) => item !== undefined);
}
