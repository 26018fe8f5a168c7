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

function coerceForUnion(options: readonly Schema[], value: unknown, source: Source): unknown {
  for (const option of options) {
    const candidate = coerce(option, value, source);
    // Only the option's own type is tried here. A refinement of the app's runs once, in the real parse.
    const result = option._zod.parse({ value: candidate, issues: [] }, { async: true, skipChecks: true });
    if (result instanceof Promise) result.catch(() => {});
    if (result instanceof Promise || result.issues.length === 0) return candidate;
  }
  return value;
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
