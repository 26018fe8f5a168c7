import { z } from 'zod';
import { didYouMean } from '../kernel/index.ts';
import { functionsOf } from './implementation.ts';

/** The schema that a method of a `Checker` or `Verifier` gives, in any letter case. The error's message lacks the place. */
export function schemaNamed(types: object, name: string, values: readonly unknown[] = []): z.ZodType {
  const functions = functionsOf(types);
  const names = [...functions.keys()];
  const meant = names.includes(name) ? name : names.find((known) => known.toLowerCase() === name.toLowerCase());
  if (!meant) throw new Error(`"${name}" is not known.${didYouMean(name, names) || ` There are ${names.join(', ')}.`}`);
  const schema = functions.get(meant)?.(...values);
  if (schema instanceof z.ZodType) return schema;
  throw new Error(
    `The method ${name}() of ${types.constructor.name} must return a schema, such as z.string().refine(…).`,
  );
}

/** Any value, as long as there is one. */
export const anyValue = (): z.ZodType => z.unknown().refine((value) => value !== undefined, 'keelson.valid.required');
