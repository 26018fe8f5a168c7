import { isPlainObject, KeelsonError } from '../kernel/index.ts';
import { LONGEST_KEY } from './text.ts';

const DEEPEST = 10;

/** Texts by their keys. A nested object's keys are joined with dots. */
export interface Entries {
  readonly [key: string]: string | null | undefined | Entries;
}

/** Whether a key reads as text, as `Welcome` and `Sign in` do. */
export const isWording = (key: string): boolean => /\s|^\p{Lu}\p{Ll}+[.!?]?$/u.test(key);

/** Whether a text has the look of a key, as `cart.items` does. */
export const isKeyLike = (text: string): boolean => /^[a-z]\w*(?:\.[a-z]\w*)+$/.test(text);

export const textsInvalid = (message: string): KeelsonError => new KeelsonError('texts_invalid', message);

/** Each text under its whole key. Tools for translators leave an empty text for one that is still to do. */
export function* flatten(
  place: string,
  entries: unknown,
  prefix = '',
  depth = 0,
): Generator<[key: string, text: string]> {
  if (!isPlainObject(entries)) {
    const what = prefix ? `"${prefix.slice(0, -1)}" must be text, or` : 'It must hold';
    throw textsInvalid(`${place}: ${what} an object such as { "greeting": "Hello" }.`);
  }
  if (depth > DEEPEST) throw textsInvalid(`${place}: "${prefix.slice(0, -1)}" nests deeper than ${DEEPEST} levels.`);
  for (const [name, value] of Object.entries(entries)) {
    const key = prefix + name;
    if (key.length > LONGEST_KEY)
      throw textsInvalid(`${place}: The key "${key.slice(0, 40)}…" has more than ${LONGEST_KEY} characters.`);
    if (value === '' || value === null || value === undefined) continue;
    if (typeof value === 'string' || typeof value === 'number') yield [key, String(value)];
    else yield* flatten(place, value, `${key}.`, depth + 1);
  }
}
