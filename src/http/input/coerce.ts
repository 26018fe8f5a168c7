import { z } from 'zod';
import { parseInstant } from '../../database/index.ts';
import { isPlainObject, parseBoolean } from '../../kernel/index.ts';
import { parseJson } from './json-body.ts';
import { isBytes } from './schema-fields.ts';

/** A path, a query and a form have only text, and a form leaves out what is not ticked. JSON has no dates, bigints or bytes. */
type Source = 'text' | 'form' | 'json';

type Schema = z.core.$ZodType;

const BASE64 = /^[\w+/-]*={0,2}$/;
const JSON_TEXT = z.registry<undefined>();

/** Lets a query or a form give this schema's value as JSON text. */
export function takingJsonText<S extends z.ZodType>(schema: S): S {
  JSON_TEXT.add(schema);
  return schema;
}

function fromJsonText(schema: Schema, text: string): { readonly value: unknown } | undefined {
  try {
    const value = parseJson(text);
    return schema._zod.def.type !== 'array' || Array.isArray(value) ? { value } : undefined;
  } catch {
    return schema._zod.def.type === 'array' ? undefined : { value: text };
  }
}

const NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

/** Converts what the source could not express into what the schema asks for. Anything else is left for the schema to refuse. */
export function coerce(schema: Schema, value: unknown, source: Source): unknown {
  if (value === null) return source === 'json' || takesNull(schema) ? null : coerce(schema, '', source);
  const { def } = (schema as z.core.$ZodTypes)._zod;
  const json = source !== 'json' && typeof value === 'string' && JSON_TEXT.has(schema) && fromJsonText(schema, value);
  if (json) return coerce(schema, json.value, 'json');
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
    case 'intersection': {
      const left = coerce(def.left, value, source);
      // A field that was sent without an answer must not pass for an unticked box on the other side.
      const unanswered = isPlainObject(value) ? Object.entries(value).filter(([, item]) => item === undefined) : [];
      return coerce(def.right, isPlainObject(left) ? { ...Object.fromEntries(unanswered), ...left } : left, source);
    }
    case 'union':
      return coerceForUnion(def.options, value, source);
    case 'object':
      return mapValues(
        source === 'form' ? withUnticked(def.shape, value) : value,
        (key) => (Object.hasOwn(def.shape, key) ? def.shape[key] : def.catchall),
        source,
      );
    case 'record':
      return mapValues(value, () => def.valueType, source);
    case 'array':
    case 'tuple': {
      const list = source === 'json' ? value : asList(value);
      const schemaAt = (index: number) => (def.type === 'array' ? def.element : (def.items[index] ?? def.rest));
      return Array.isArray(list) ? list.map((item, index) => coerceIfKnown(schemaAt(index), item, source)) : list;
    }
    case 'boolean': {
      // A hidden field before a checkbox of the same name says what an empty box means.
      const last = source !== 'json' && Array.isArray(value) ? value.at(-1) : value;
      return typeof last === 'string' ? coerceText(schema, last, source) : value;
    }
    default:
      return typeof value === 'string' ? coerceText(schema, value, source) : coerceNumber(def.type, value);
  }
}

export function takesNull(schema: Schema): boolean {
  const { def, values } = (schema as z.core.$ZodTypes)._zod;
  if (/^(?:nullable|any|unknown)$/.test(def.type) || values?.has(null)) return true;
  if ('innerType' in def) return takesNull(def.innerType);
  if (def.type === 'lazy') return takesNull((schema as z.core.$ZodLazy)._zod.innerType);
  return def.type === 'pipe' ? takesNull(def.in) : def.type === 'union' && def.options.some(takesNull);
}

/** One value is a list of one, and `a[0]`, `a[1]` … is a list in that order. */
function asList(value: unknown): unknown {
  if (!isPlainObject(value)) return value === undefined || value === null || Array.isArray(value) ? value : [value];
  return Object.keys(value).every((key) => /^\d{1,9}$/.test(key)) ? Object.values(value) : value;
}

function untickedValue(field: Schema): unknown {
  const { def } = (field as z.core.$ZodTypes)._zod;
  if (def.type === 'pipe') return untickedValue(def.in);
  if (def.type === 'object')
    return Object.values(def.shape).some(({ _zod }) => /^(?:boolean|array)$/.test(_zod.def.type)) ? {} : undefined;
  if (def.type === 'array') return [];
  return def.type === 'boolean' ? false : undefined;
}

/** A browser sends nothing for an empty checkbox or list. A field that may be left out is not touched: a PATCH relies on that. */
function withUnticked(shape: z.core.$ZodShape, value: unknown): unknown {
  if (!isPlainObject(value)) return value;
  const unticked = Object.entries(shape).flatMap(([key, field]) => {
    const empty = Object.hasOwn(value, key) ? undefined : untickedValue(field);
    return empty === undefined ? [] : [[key, empty]];
  });
  return { ...Object.fromEntries(unticked), ...value };
}

const coerceIfKnown = (schema: Schema | null | undefined, value: unknown, source: Source): unknown =>
  schema ? coerce(schema, value, source) : value;

function mapValues(value: unknown, schemaOf: (key: string) => Schema | undefined, source: Source): unknown {
  if (!isPlainObject(value)) return value;
  const result = { ...value };
  for (const key of Object.keys(result)) {
    result[key] = coerceIfKnown(schemaOf(key), result[key], source);
    if (result[key] === undefined) delete result[key];
  }
  return result;
}

/** Whether a value has the outline of a schema. It looks one level deep, and runs none of the app's code. */
function resembles(schema: Schema, value: unknown, source: Source): boolean {
  const { def, values } = (schema as z.core.$ZodTypes)._zod;
  if ('innerType' in def) return (value === null && def.type === 'nullable') || resembles(def.innerType, value, source);
  if (def.type === 'pipe') return resembles(def.in, value, source);
  if (def.type === 'lazy') return resembles((schema as z.core.$ZodLazy)._zod.innerType, value, source);
  if (def.type === 'union') return def.options.some((option) => resembles(option, value, source));
  if (def.type === 'array' || def.type === 'tuple')
    return Array.isArray(value) || (source !== 'json' && Array.isArray(asList(value)));
  if (def.type === 'record') return isPlainObject(value);
  if (def.type === 'object') {
    const isMet = (field: Schema, given: unknown): boolean =>
      given === undefined
        ? field._zod.optin !== undefined || (source === 'form' && untickedValue(field) !== undefined)
        : !field._zod.values || resembles(field, given, source);
    return isPlainObject(value) && Object.entries(def.shape).every(([key, field]) => isMet(field, value[key]));
  }
  const scalar = typeof value === 'string' ? coerceText(schema, value, source) : coerceNumber(def.type, value);
  if (values) return values.has(scalar as never);
  if (def.type === 'file') return value instanceof Blob;
  return def.type === 'date'
    ? scalar instanceof Date
    : !/^(?:string|number|boolean|bigint)$/.test(def.type) || typeof scalar === def.type;
}

// Trying each option in full would take twice as long for every level of a recursive union.
export function coerceForUnion(options: readonly Schema[], value: unknown, source: Source): unknown {
  // An option that needs no more than unticked boxes resembles every form, so the others come first.
  const find = (as: Source): Schema | undefined => options.find((option) => resembles(option, value, as));
  const meant = source === 'form' ? (find('text') ?? find('form')) : find(source);
  if (meant) return coerce(meant, value, source);
  return value === '' && options.some((option) => coerce(option, value, source) === undefined) ? undefined : value;
}

function coerceNumber(type: string, value: unknown): unknown {
  return type === 'bigint' && Number.isSafeInteger(value) ? BigInt(value as number) : value;
}

/** Such as an email address or a day, of which the empty text is none. */
const hasFormat = (schema: Schema): boolean =>
  [schema, ...(schema._zod.def.checks ?? [])].some((part) => part instanceof z.core.$ZodStringFormat) ||
  z.globalRegistry.get(schema)?.format !== undefined;

function coerceText(schema: Schema, value: string, source: Source): unknown {
  const { type } = schema._zod.def;
  const text = value.trim();
  if (source !== 'json' && text === '' && (/^(?:number|bigint|date|file)$/.test(type) || hasFormat(schema)))
    return undefined;
  if (type === 'bigint') return /^-?\d{1,100}$/.test(text) ? BigInt(text) : value;
  if (type === 'date') return parseInstant(text) ?? value;
  if (type === 'custom' && isBytes(schema)) return BASE64.test(text) ? Buffer.from(text, 'base64') : value;
  if (source === 'json') return value;
  if (type === 'number') return NUMBER.test(text) ? Number(text) : value;
  if (type === 'boolean') return parseBoolean(text) ?? value;
  const members = [...(schema._zod.values ?? [])];
  const member = members.find(
    (other) => String(other) === value || (value !== '' && other === parseBoolean(text) && typeof other === 'boolean'),
  );
  // The empty choice of a <select> means none.
  return member ?? (members.length > 0 && value === '' ? undefined : value);
}
