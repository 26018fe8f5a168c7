import { translateMysql } from '../../mysql-forms.ts';
import {
  BYTE_LIMITS,
  type Column,
  type ColumnShape,
  type ColumnType,
  INTEGER_RANGES,
  type IntegerType,
  isColumnType,
  KINDS,
  NOW,
} from '../../schema.ts';
import { type ColumnSyntax, quoteName, quoteText } from '../../schema-sql.ts';
import type { SqlToken } from '../../sql-tokens.ts';
import { literalOf } from '../../values/encode-value.ts';
import { lexicon, literals, mysqlForms, NOW_SQL } from './syntax.ts';

/** A double holds this many decimal digits exactly. A longer decimal is stored as text. */
const EXACT_DIGITS = 15;

export const isDecimalText = ({ type, size = 0 }: ColumnShape): boolean => type === 'decimal' && size > EXACT_DIGITS;

// SQLite turns text that looks like a number into one, unless the type's name holds "text" or "char".
function typeOf(column: Column): string {
  const { type, size, scale } = column;
  if (column.autoIncrement) return 'integer primary key autoincrement';
  if (type === 'decimal') return `${isDecimalText(column) ? 'decimal_text' : 'decimal'}(${size}, ${scale})`;
  if (type === 'enum' || type === 'set' || type === 'json') return `${type}_text`;
  return size === undefined ? type : `${type}(${size})`;
}

function checkOf({ type, size = 0, scale = 0, values = [], autoIncrement }: Column, name: string): string | undefined {
  if (autoIncrement) return undefined;
  if (KINDS[type] === 'integer') return `${name} between ${INTEGER_RANGES[type as IntegerType].join(' and ')}`;
  if (type === 'decimal' && size <= EXACT_DIGITS) return `${name} > -1e${size - scale} and ${name} < 1e${size - scale}`;
  if (type === 'decimal') return `instr(ltrim(${name}, '-0') || '.', '.') <= ${size - scale + 1}`;
  if (type === 'boolean') return `${name} in (0, 1)`;
  if (type === 'char' || type === 'varchar') return `length(${name}) <= ${size}`;
  if (type === 'binary' || type === 'varbinary') return `length(${name}) ${type === 'binary' ? '=' : '<='} ${size}`;
  if (type === 'enum') return `${name} in (${values.map(quoteText).join(', ')})`;
  if (type === 'json') return `${name} is null or json_valid(${name})`;
  if (type === 'set') {
    const spread = `',' || replace(${name}, ',', ',,') || ','`;
    const strays = values.reduce((sql, member) => `replace(${sql}, ${quoteText(`,${member},`)}, '')`, spread);
    return `${name} = '' or ${strays} = ''`;
  }
  return BYTE_LIMITS[type] === undefined ? undefined : `length(cast(${name} as blob)) <= ${BYTE_LIMITS[type]}`;
}

const NOW_BY_TYPE: Partial<Record<ColumnType, string>> = { date: 'current_date', time: 'current_time' };

function defaultOf(column: Column): string | undefined {
  const fallback = column.default;
  if (!fallback) return undefined;
  if ('value' in fallback) return literalOf(column, fallback.value, literals);
  return `(${fallback.expression === NOW ? (NOW_BY_TYPE[column.type] ?? NOW_SQL) : translateMysql(fallback.expression, mysqlForms)})`;
}

export const columnSyntax: ColumnSyntax = { quote: quoteName, type: typeOf, check: checkOf, defaultOf };

const SYNONYMS: Record<string, ColumnType> = {
  integer: 'int',
  int8: 'bigint',
  bool: 'boolean',
  numeric: 'decimal',
  timestamp: 'datetime',
  jsonb: 'json',
};

/** What a declared type stands for, with the sizes that it states. */
export function readDeclaredType(declared: string): ColumnShape {
  const [, name = '', size, scale] =
    /^([^(]*?)(?:_text)?\s*(?:\(\s*(\d+)\s*(?:,\s*(\d+))?.*)?$/s.exec(declared.toLowerCase()) ?? [];
  const type = isColumnType(name) ? name : Object.hasOwn(SYNONYMS, name) ? SYNONYMS[name] : undefined;
  if (type === 'tinyint' && size === '1') return { type: 'boolean' };
  if (type === 'decimal' && size) return { type, size: Number(size), scale: Number(scale ?? 0) };
  if (type) return size && /char|binary/.test(type) ? { type, size: Number(size) } : { type };
  if (/int/.test(name)) return { type: 'int' };
  if (/char|clob|text/.test(name)) return { type: 'longtext' };
  return { type: /real|floa|doub/.test(name) ? 'double' : 'other' };
}

/** A column's type. Without our check, as in another tool's table, SQLite sets no limit, and so neither do we. */
export function readShape(declared: string, check: readonly SqlToken[] | undefined): ColumnShape {
  const shape = readDeclaredType(declared);
  const { type } = shape;
  const strings = (check ?? []).filter(({ kind }) => kind === 'string').map(({ text }) => lexicon.unquote(text));
  if (check && type === 'enum') return { type, values: strings };
  if (check && type === 'set') return { type, values: strings.flatMap((text) => /^,(.+),$/s.exec(text)?.[1] ?? []) };
  if (check) return shape;
  if (KINDS[type] === 'integer') return type === 'bigint' ? shape : { type, wide: true };
  if (KINDS[type] === 'text' || type === 'enum') return { type: 'longtext' };
  return KINDS[type] === 'bytes' ? { type: 'longblob' } : shape;
}
