import type { z } from 'zod';
import { parseInstant } from '../database/index.ts';
import { isPlainObject, parseBoolean } from '../kernel/index.ts';

/** A path or a query has only text. JSON has types, but none for a date or a bigint. */
export type Source = 'text' | 'json';

type Schema = z.core.$ZodType;

const NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

/** Converts what the source could not express into what the schema asks for. Anything else is left for the schema to refuse. */
export function coerce(schema: Schema, value: unknown, source: Source): unknown {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  switch (def.type) {
    case 'nullable': {
      const inner = coerce(def.innerType, value, source);
      return inner === undefined && value !== undefined ? null : inner;
    }
    case 'optional':
    case 'nonoptional':
    case 'default':
    case 'prefault':
    case 'readonly':
    case 'catch':
      return coerce(def.innerType, value, source);
    case 'pipe':
      return coerce(def.in, value, source);
    case 'lazy':
      return coerce((schema as z.core.$ZodLazy)._zod.innerType, value, source);
    case 'intersection':
      return coerce(def.right, coerce(def.left, value, source), source);
    case 'union':
      return coerceForUnion(def.options, value, source);
    case 'object':
      return mapValues(value, (key) => (Object.hasOwn(def.shape, key) ? def.shape[key] : def.catchall), source);
    case 'record':
      return mapValues(value, () => def.valueType, source);
    case 'array': {
      const list = source === 'text' && typeof value === 'string' ? [value] : value;
      return Array.isArray(list) ? list.map((item) => coerce(def.element, item, source)) : list;
    }
    case 'tuple':
      return Array.isArray(value)
        ? value.map((item, index) => coerceIfKnown(def.items[index] ?? def.rest, item, source))
        : value;
    default:
      return typeof value === 'string' ? coerceText(schema, value, source) : coerceNumber(def.type, value);
  }
}

const coerceIfKnown = (schema: Schema | null | undefined, value: unknown, source: Source): unknown =>
  schema ? coerce(schema, value, source) : value;

function mapValues(value: unknown, schemaOf: (key: string) => Schema | undefined, source: Source): unknown {
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, coerceIfKnown(schemaOf(key), item, source)]);
  return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
}

/** Whether a value has the outline of a schema. It looks one level deep, and runs none of the app's code. */
function resembles(schema: Schema, value: unknown, source: Source): boolean {
  const { def, values } = (schema as z.core.$ZodTypes)._zod;
  if ('innerType' in def) return (value === null && def.type === 'nullable') || resembles(def.innerType, value, source);
  if (def.type === 'pipe') return resembles(def.in, value, source);
  if (def.type === 'lazy') return resembles((schema as z.core.$ZodLazy)._zod.innerType, value, source);
  if (def.type === 'union') return def.options.some((option) => resembles(option, value, source));
  if (def.type === 'array' || def.type === 'tuple')
    return Array.isArray(value) || (source === 'text' && typeof value === 'string');
  if (def.type === 'record') return isPlainObject(value);
  if (def.type === 'object') {
    const isMet = (field: Schema, given: unknown): boolean =>
      given === undefined ? field._zod.optin !== undefined : !field._zod.values || resembles(field, given, source);
    return isPlainObject(value) && Object.entries(def.shape).every(([key, field]) => isMet(field, value[key]));
  }
  const scalar = typeof value === 'string' ? coerceText(schema, value, source) : coerceNumber(def.type, value);
  if (values) return values.has(scalar as never);
  return def.type === 'date'
    ? scalar instanceof Date
    : !/^(?:string|number|boolean|bigint)$/.test(def.type) || typeof scalar === def.type;
}

// Trying each option in full would take twice as long for every level of a recursive union.
function coerceForUnion(options: readonly Schema[], value: unknown, source: Source): unknown {
  return coerceIfKnown(
    options.find((option) => resembles(option, value, source)),
    value,
    source,
  );
}

function coerceNumber(type: string, value: unknown): unknown {
  return type === 'bigint' && Number.isSafeInteger(value) ? BigInt(value as number) : value;
}

function coerceText(schema: Schema, value: string, source: Source): unknown {
  const { type } = schema._zod.def;
  const text = value.trim();
  if (source === 'text' && text === '' && /^(?:number|bigint|date)$/.test(type)) return undefined;
  if (type === 'bigint') return /^-?\d{1,100}$/.test(text) ? BigInt(text) : value;
  if (type === 'date') return parseInstant(text) ?? value;
  if (source === 'json') return value;
  if (type === 'number') return NUMBER.test(text) ? Number(text) : value;
  if (type === 'boolean') return parseBoolean(text) ?? value;
  return [...(schema._zod.values ?? [])].find((member) => String(member) === value) ?? value;
}
