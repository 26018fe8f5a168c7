import { z } from 'zod';
import { isBytes, type Validator } from '../../http/index.ts';
import { L } from '../../i18n/index.ts';
import { isPlainObject, toJson } from '../../kernel/index.ts';

/** The keywords that are read here. */
export interface JsonSchema {
  type?: string;
  description?: string;
  required?: string[];
  $ref?: string;
  properties?: Record<string, JsonSchema>;
  items?: JsonSchema;
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
  [keyword: string]: unknown;
}

export const COMPONENTS = '#/components/schemas/';

/** A schema, and those that it refers to by their names among OpenAPI's components. */
export interface Described {
  readonly schema: JsonSchema;
  readonly components: Record<string, JsonSchema>;
}

/** Says how the types travel that JSON does not have. */
function asSent({
  zodSchema,
  jsonSchema,
}: {
  zodSchema: z.core.$ZodTypes;
  jsonSchema: z.core.JSONSchema.BaseSchema;
}): void {
  const { type } = zodSchema._zod.def;
  if (type === 'date') Object.assign(jsonSchema, { type: 'string', format: 'date-time' });
  if (type === 'bigint') Object.assign(jsonSchema, { type: 'string', pattern: '^-?\\d+$' });
  if (zodSchema._zod.def.type === 'literal' && zodSchema._zod.def.values.every((value) => typeof value === 'bigint')) {
    delete jsonSchema.const;
    Object.assign(jsonSchema, { type: 'string', enum: zodSchema._zod.def.values.map(String) });
  }
  if (isBytes(zodSchema)) Object.assign(jsonSchema, { type: 'string', contentEncoding: 'base64' });
  // Zod's bounds on any whole number would only be noise.
  for (const bound of ['minimum', 'maximum'] as const)
    if (Math.abs(jsonSchema[bound] ?? 0) === Number.MAX_SAFE_INTEGER) delete jsonSchema[bound];
}

const definitionAt = (pointer: string): string =>
  pointer
    .slice('#/$defs/'.length)
    .replace(/(?:%[\da-f]{2})+/gi, decodeURIComponent)
    .replaceAll('~1', '/')
    .replaceAll('~0', '~');

/** @param prefix Starts the names of its components, and is unique to it. */
export function describeSchema({ schema: source }: Validator, io: 'input' | 'output', prefix: string): Described {
  const written = z.toJSONSchema(source, { io, unrepresentable: 'any', override: asSent });
  const nameFor = (definition: string): string =>
    `${prefix}.${definition.replace(/^__schema/, '').replace(/[^\w.-]/g, '_')}`;
  let refersToItself = false;
  const {
    $schema: _,
    $defs = {},
    id: __,
    ...schema
  } = JSON.parse(toJson(written), (key, value) => {
    if (key === 'description' && typeof value === 'string') return L(value);
    if (!isPlainObject(value) || typeof value.$ref !== 'string') return value;
    refersToItself ||= value.$ref === '#';
    return {
      ...value,
      $ref: COMPONENTS + (value.$ref === '#' ? prefix : nameFor(definitionAt(value.$ref))),
    };
  });
  const components = Object.entries<JsonSchema>($defs).map(([name, { id: _id, ...definition }]) => [
    nameFor(name),
    definition,
  ]);
  return { schema, components: Object.fromEntries(refersToItself ? [...components, [prefix, schema]] : components) };
}

export const resolved = (schema: JsonSchema, { components }: Pick<Described, 'components'>): JsonSchema =>
  (schema.$ref && components[schema.$ref.slice(COMPONENTS.length)]) || schema;

interface Property {
  readonly name: string;
  readonly schema: JsonSchema;
  readonly required: boolean;
}

/** The top-level fields of an object. Of several alternatives, all of theirs, and required only if each needs them. */
export function propertiesOf(given: JsonSchema, described: Pick<Described, 'components'>, depth = 0): Property[] {
  const { properties = {}, required = [], anyOf, oneOf, allOf } = resolved(given, described);
  const own = Object.entries(properties).map(([name, schema]) => ({ name, schema, required: required.includes(name) }));
  if (depth > 4) return own;
  const inner = (parts: JsonSchema[] = []): Property[][] =>
    parts.filter(({ type }) => type !== 'null').map((part) => propertiesOf(part, described, depth + 1));
  const options = inner(anyOf ?? oneOf);
  const merged = [...new Set(options.flat().map(({ name }) => name))].map((name) => {
    const found = options.flat().filter((property) => property.name === name);
    const schemas = [...new Map(found.map(({ schema }) => [JSON.stringify(schema), schema])).values()];
    const isRequired = found.length === options.length && found.every((property) => property.required);
    return {
      name,
      schema: schemas.length === 1 ? (schemas[0] as JsonSchema) : { anyOf: schemas },
      required: isRequired,
    };
  });
  return [...own, ...inner(allOf).flat(), ...merged];
}
