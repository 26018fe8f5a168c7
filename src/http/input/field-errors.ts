import type { z } from 'zod';
import { L } from '../../i18n/index.ts';
import type { FieldErrors } from '../failures/exceptions.ts';

const MOST_ERRORS = 100;

/** What a check says of itself, such as its `minimum`, and the `params` of a refinement. */
function valuesOf({ params, ...facts }: { message: string; params?: object | undefined }): Parameters<typeof L>[1] {
  const entries = Object.entries({ ...facts, message: undefined, ...params });
  return Object.fromEntries(
    entries.filter(
      ([, value]) => /^(?:string|number|bigint|boolean)$/.test(typeof value) || (value as unknown) instanceof Date,
    ),
  );
}

/** A schema is declared before any language is known, so a message of its own may be the key of a text. */
export function fieldErrors({ issues }: z.ZodError): FieldErrors {
  const errors = new Map<string, string[]>();
  const each = issues
    .slice(0, MOST_ERRORS)
    .flatMap((issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys
            .slice(0, MOST_ERRORS)
            .map((key) => ({ path: [...issue.path, key.slice(0, 100)], message: 'keelson.valid.unknown' }))
        : issue,
    );
  for (const issue of each.slice(0, MOST_ERRORS)) {
    const field = issue.path.join('.');
    errors.set(field, [...(errors.get(field) ?? []), L(issue.message, valuesOf(issue))]);
  }
  return Object.fromEntries(errors);
}
