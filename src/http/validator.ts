import { z } from 'zod';
import { KeelsonError } from '../kernel/index.ts';
import { coerce } from './coerce.ts';
import { type FieldErrors, ValidationError } from './exceptions.ts';
import { schemaContains } from './schema-contains.ts';

const MOST_ERRORS = 100;

export function checkSchema(owner: string, option: string, schema: unknown): void {
  if (schema === undefined || schema instanceof z.core.$ZodType) return;
  throw new KeelsonError('declaration_invalid', `The ${option} of ${owner} must be a schema, such as z.object({ … }).`);
}

/** A schema with what is known about it, so that each request takes the quickest way through it. */
export class Validator<T = unknown> {
  readonly #schema: z.core.$ZodType<T>;
  #needs: { readonly await: boolean; readonly revival: boolean } | undefined;

  constructor(schema: z.core.$ZodType<T>) {
    this.#schema = schema;
  }

  /** Values from a path or a query, with numbers, booleans, dates and lists where the schema wants them. */
  fromText(values: object): object {
    return coerce(this.#schema, { ...values }, 'text') as object;
  }

  /** A value from JSON, with dates and bigints where the schema wants them. */
  fromJson(value: unknown): unknown {
    return this.#inspect().revival ? coerce(this.#schema, value, 'json') : value;
  }

  check(value: unknown): z.ZodSafeParseResult<T> | Promise<z.ZodSafeParseResult<T>> {
    return this.#inspect().await ? z.safeParseAsync(this.#schema, value) : z.safeParse(this.#schema, value);
  }

  /** The checked value, without undeclared fields. Rejects with a `ValidationError`. */
  async parse(value: unknown): Promise<T> {
    const result = await this.check(value);
    if (result.success) return result.data;
    throw new ValidationError(fieldErrors(result.error));
  }

  // Not in the constructor: a recursive schema is incomplete until its file has finished loading.
  #inspect(): { readonly await: boolean; readonly revival: boolean } {
    this.#needs ??= {
      await: schemaContains(this.#schema, ['custom', 'transform', 'promise']),
      revival: schemaContains(this.#schema, ['date', 'bigint']),
    };
    return this.#needs;
  }
}

export function fieldErrors({ issues }: z.ZodError): FieldErrors {
  const errors = new Map<string, string[]>();
  for (const { path, message } of issues.slice(0, MOST_ERRORS)) {
    const field = path.join('.');
    errors.set(field, [...(errors.get(field) ?? []), message]);
  }
  return Object.fromEntries(errors);
}
