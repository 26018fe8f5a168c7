import { z } from 'zod';
import { didYouMean } from './nearest.ts';

/** A Zod object that refuses unknown keys, and names the nearest known one. */
export function strictObject<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== 'unrecognized_keys') return undefined;
      const explain = (key: string): string =>
        `"${key}" is not a known key.${didYouMean(key, known) || ` The keys here are ${known.join(', ')}.`}`;
      return issue.keys.map(explain).join(' ');
    },
  });
}

/** One of a list of words, in any letter case. A wrong one is answered with the nearest right one. */
export function oneOf<const Word extends string>(words: readonly Word[]): z.ZodType<Word, Word> {
  const spelling = new Map(words.map((word) => [word.toLowerCase(), word]));
  const error = ({ input }: { input?: unknown }): string =>
    `Expected one of ${words.join(', ')}.${typeof input === 'string' ? didYouMean(input, words) : ''}`;
  const respell = (value: Word): unknown =>
    typeof value === 'string' ? (spelling.get(value.trim().toLowerCase()) ?? value) : value;
  return z.preprocess(respell, z.enum(words, { error }));
}
