import { z } from 'zod';
import {
  boundedName,
  type Column,
  type ColumnDefault,
  type ColumnShape,
  type ColumnType,
  type ForeignKey,
  fitValue,
  KINDS,
  NOW,
  REFERENTIAL_ACTIONS,
  valueFromText,
} from '../database/index.ts';
import { isPlainObject, oneOf, strictObject } from '../kernel/index.ts';
import { refuse } from './refusal.ts';
import { flag, identifier } from './scalars.ts';

const STORED_AS = {
  float: 'double',
  numeric: 'decimal',
  timestamp: 'datetime',
  foreign_key: 'int',
  serial: 'int',
} as const;

type FieldType = Exclude<ColumnType, 'other'> | keyof typeof STORED_AS;

const FIELD_TYPES = [
  ...Object.keys(KINDS).filter((type) => type !== 'other'),
  ...Object.keys(STORED_AS),
] as FieldType[];
const LARGEST_SIZE: Partial<Record<ColumnType, number>> = {
  char: 255,
  binary: 255,
  varchar: 16_383,
  varbinary: 65_532,
};

export const referentialAction = oneOf(REFERENTIAL_ACTIONS);

export const fieldSchema = strictObject({
  /** Up to 63 bytes. */
  name: identifier,
  /** `serial` is an integer that counts up, and `foreign_key` one that refers to `foreign_table`. */
  type: oneOf(FIELD_TYPES),
  /** The length of a char, varchar, binary or varbinary; the digits of a decimal, as `20` or `'20,2'`. */
  size: z.union([z.number(), z.string()]).optional(),
  /** The members of an enum or a set. */
  values: z.array(z.coerce.string<string>()).readonly().optional(),
  /** Whether the column takes null. By default it does not. */
  null: flag.optional(),
  /** A value, or SQL as `{ function: 'CURRENT_TIMESTAMP' }`. */
  default: z.unknown().optional(),
  /** The column that this one follows, on a database that can place it. */
  after: identifier.optional(),
  /** The table that a `foreign_key` refers to. */
  foreign_table: identifier.optional(),
  /** The column that it refers to. By default `id`. */
  foreign_field: identifier.optional(),
  /** What follows when that row is deleted. By default `NO ACTION`; `SET NULL` makes the column take null. */
  on_delete: referentialAction.optional(),
  /** The same for a change of that row's key. */
  on_update: referentialAction.optional(),
});

/** A column in a migration. */
export type Field = z.input<typeof fieldSchema>;
export type ParsedField = z.output<typeof fieldSchema>;

function decimalShape({ name, size = 10 }: ParsedField): ColumnShape {
  const [, digits, after = '0'] = /^\s*(\d+)\s*(?:,\s*(\d+)\s*)?$/.exec(String(size)) ?? [];
  const [precision, scale] = [Number(digits), Number(after)];
  if (precision >= 1 && precision <= 65 && scale <= Math.min(precision, 30))
    return { type: 'decimal', size: precision, scale };
  return refuse(`decimal "${name}" needs a size of up to 65 digits, at most 30 after the point, such as size: '20,2'`);
}

function memberShape({ name, values }: ParsedField, type: 'enum' | 'set', warn: (text: string) => void): ColumnShape {
  if (!values) {
    warn(`${type} "${name}" lists no values, so it is unchecked text of up to 255 characters`);
    return { type: 'varchar', size: 255 };
  }
  const most = type === 'set' ? 64 : 1000;
  const isSound = (member: string): boolean =>
    member.length <= 255 && !/ $|\0/.test(member) && (type === 'enum' || /^[^,]+$/.test(member));
  if (values.length === 0 || values.length > most || new Set(values).size < values.length || !values.every(isSound)) {
    const limits = `no space at the end${type === 'set' ? ' and no comma' : ''}`;
    refuse(`${type} "${name}" needs 1 to ${most} different values of up to 255 characters, with ${limits}`);
  }
  return { type, values };
}

function shapeOf(field: ParsedField, warn: (text: string) => void): ColumnShape {
  const type: ColumnType =
    field.type in STORED_AS ? STORED_AS[field.type as keyof typeof STORED_AS] : (field.type as ColumnType);
  if (type === 'enum' || type === 'set') return memberShape(field, type, warn);
  if (field.values) refuse(`${field.type} "${field.name}" has values, which only an enum or a set takes`);
  if (type === 'decimal') return decimalShape(field);
  const largest = LARGEST_SIZE[type];
  if (largest === undefined) return { type };
  if (field.size === undefined) refuse(`${type} "${field.name}" needs a size, such as size: 255`);
  const size = Number(field.size);
  if (Number.isInteger(size) && size >= 1 && size <= largest) return { type, size };
  return refuse(`the size of ${type} "${field.name}" must be a whole number from 1 to ${largest}`);
}

/** A value as a migration gives it, where `'0'` and `0` mean the same, in the column's own form. */
export function valueFor(column: ColumnShape, given: unknown, what: string): unknown {
  const kind = KINDS[column.type];
  const isScalar = typeof given === 'string' || typeof given === 'number' || typeof given === 'boolean';
  const text = typeof given === 'boolean' && kind !== 'json' ? String(Number(given)) : String(given);
  const fit = isScalar ? valueFromText(column, text) : fitValue(column, given);
  return 'problem' in fit ? refuse(`${what} ${fit.problem}`) : fit.value;
}

/** The SQL in a value written as `{ function: 'NOW()' }`. */
export function functionIn(value: unknown): string | undefined {
  return isPlainObject(value) && Object.keys(value).length === 1 && typeof value.function === 'string'
    ? value.function
    : undefined;
}

function defaultOf({ name, default: given }: ParsedField, shape: ColumnShape): ColumnDefault | undefined {
  if (given === undefined || given === null) return undefined;
  const isNow = (sql: string): boolean => /^(?:current_timestamp(?:\(\d?\))?|now\(\d?\))$/i.test(sql.trim());
  const expression = functionIn(given);
  if (expression !== undefined) return { expression: isNow(expression) ? NOW : expression };
  if (typeof given === 'string' && /date|time/.test(shape.type) && isNow(given)) return { expression: NOW };
  return { value: valueFor(shape, given, `the default of "${name}"`) };
}

export function columnFrom(field: ParsedField, warn: (text: string) => void): Column {
  const shape = shapeOf(field, warn);
  const setsNull = field.on_delete === 'SET NULL' || field.on_update === 'SET NULL';
  if (setsNull && field.null === false) refuse(`"${field.name}" cannot have both SET NULL and null: false`);
  const fallback = defaultOf(field, shape);
  if (field.type === 'serial') return { name: field.name, ...shape, nullable: false, autoIncrement: true };
  return { name: field.name, ...shape, nullable: field.null ?? setsNull, ...(fallback && { default: fallback }) };
}

interface KeyOptions {
  readonly foreign_table: string;
  readonly foreign_field?: string;
  readonly constraint_name?: string;
  readonly on_delete?: ForeignKey['onDelete'];
  readonly on_update?: ForeignKey['onUpdate'];
}

export function foreignKeyOn(table: string, column: string, options: KeyOptions): ForeignKey {
  return {
    name: options.constraint_name ?? boundedName(`foreign_${table}_${column}`),
    column,
    foreignTable: options.foreign_table,
    foreignColumn: options.foreign_field ?? 'id',
    onDelete: options.on_delete ?? 'NO ACTION',
    onUpdate: options.on_update ?? 'NO ACTION',
  };
}

/** The foreign key of a field, if it is one. */
export function foreignKeyFrom(table: string, field: ParsedField): ForeignKey | undefined {
  const { name, type, foreign_table, on_delete, on_update } = field;
  if (type === 'foreign_key') {
    return foreignKeyOn(table, name, {
      ...field,
      foreign_table: foreign_table ?? refuse(`foreign_key "${name}" needs a foreign_table`),
    });
  }
  if (foreign_table ?? on_delete ?? on_update)
    refuse(`"${name}" refers to another table, so its type must be foreign_key`);
  return undefined;
}
