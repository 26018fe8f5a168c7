import { z } from 'zod';
import { andThen, isPlainObject, KeelsonError, schemaContains } from '../../kernel/index.ts';
import { ValidationError } from '../failures/exceptions.ts';
import { coerce, coerceForUnion } from './coerce.ts';
import { fieldErrors } from './field-errors.ts';
import { messageFor } from './issue-messages.ts';
import { coresOf, fieldsOf } from './schema-fields.ts';
import { withoutDefaults } from './without-defaults.ts';

/** Has Zod word its messages for people, in the current language. */
export const FOR_PEOPLE = { error: messageFor } as const;

export function checkSchema(owner: string, option: string, schema: unknown): void {
  if (schema === undefined || schema instanceof z.core.$ZodType) return;
  throw new KeelsonError('declaration_invalid', `The ${option} of ${owner} must be a schema, such as z.object({ … }).`);
}

function dataOf<T>(result: z.ZodSafeParseResult<T>): T {
  if (result.success) return result.data;
  throw new ValidationError(fieldErrors(result.error));
}

/** A schema with what is known about it, so that each request takes the quickest way through it. */
export class Validator<T = unknown> {
  readonly schema: z.core.$ZodType<T>;
  #fields: ReturnType<typeof fieldsOf> | undefined;
  #needs: { readonly await: boolean; readonly revival: boolean } | undefined;

  readonly #isPatch: boolean;
  #parser: z.core.$ZodType<T> | undefined;

  /** @param isPatch Whether an optional field that is left out must stay out, whatever its default. */
  constructor(schema: z.core.$ZodType<T>, isPatch = false) {
    this.#isPatch = isPatch;
    this.schema = schema;
  }

  /** The top-level fields that the schema names. */
  get fields(): ReturnType<typeof fieldsOf> {
    this.#fields ??= fieldsOf(this.schema);
    return this.#fields;
  }

  /** Values from a path, a query or a form, with numbers, booleans, dates and lists where the schema wants them. */
  fromText(values: object, source: 'text' | 'form' = 'text'): object {
    return coerce(this.schema, isPlainObject(values) ? values : { ...values }, source) as object;
  }

  /** The same for only some of the fields, which may not tell which option of a union is meant. */
  fromSomeText(values: object): object {
    if (coresOf(this.schema).length === 1) return this.fromText(values);
    const entries = Object.entries(values).map(([name, value]) => [
      name,
      coerceForUnion(this.fields.get(name) ?? [], value, 'text'),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }

  /** A value from JSON, with dates, bigints and bytes where the schema wants them. */
  fromJson(value: unknown): unknown {
    return this.#inspect().revival ? coerce(this.schema, value, 'json') : value;
  }

  check(value: unknown, wording?: typeof FOR_PEOPLE): z.ZodSafeParseResult<T> | Promise<z.ZodSafeParseResult<T>> {
    this.#parser ??= this.#prepare();
    return this.#inspect().await
      ? z.safeParseAsync(this.#parser, value, wording)
      : z.safeParse(this.#parser, value, wording);
  }

  /** The checked value, without undeclared fields. Throws or rejects with a `ValidationError`. */
  parse(value: unknown): T | Promise<T> {
    return andThen(this.check(value, FOR_PEOPLE), dataOf);
  }

  /** Compiled code checks a value that does not fit a second time, so it is only for schemas that run none of the app's code. */
  #prepare(): z.core.$ZodType<T> {
    const schema = this.#isPatch ? (withoutDefaults(this.schema) as z.core.$ZodType<T>) : this.schema;
    return this.#inspect().await ? schema : z.compile(schema);
  }

  // Not in the constructor: a recursive schema is incomplete until its file has finished loading.
  #inspect(): { readonly await: boolean; readonly revival: boolean } {
    this.#needs ??= {
      await: schemaContains(this.schema, ['custom', 'transform', 'promise']),
      revival: schemaContains(this.schema, ['date', 'bigint', 'custom']),
    };
    return this.#needs;
  }
}
