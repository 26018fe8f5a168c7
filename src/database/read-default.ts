import { type ColumnDefault, type ColumnShape, KINDS, NOW } from './schema.ts';
import { isToken, type Lexicon, type SqlToken, tokenize } from './sql-tokens.ts';
import { valueFromText } from './values/from-text.ts';

const SPELLINGS_OF_NOW = /^\(?(?:current_timestamp|current_date|current_time|now|curdate|curtime)(?:\(\d?\))?\)?$/i;

/** Reads a column's default as a database prints it. */
export function readDefault(sql: string | null, column: ColumnShape, lexicon: Lexicon): ColumnDefault | undefined {
  if (sql === null) return undefined;
  if (SPELLINGS_OF_NOW.test(sql)) return { expression: NOW };
  const tokens = withoutCast(tokenize(sql, lexicon).filter((token) => !isToken(token, '(') && !isToken(token, ')')));
  if (tokens.length === 1 && isToken(tokens[0], 'null')) return undefined;
  const literal = literalIn(tokens, column, lexicon);
  if (literal === undefined) return { expression: sql };
  const result = typeof literal === 'string' ? valueFromText(column, literal) : { value: literal };
  return 'value' in result ? result : { expression: sql };
}

function withoutCast(tokens: SqlToken[]): SqlToken[] {
  const cast = tokens.findIndex((token) => isToken(token, ':'));
  const isOnlyCast = tokens.slice(cast).every(({ kind, text }) => kind !== 'string' && !/^[-+*/|]$/.test(text));
  return cast > 0 && isOnlyCast ? tokens.slice(0, cast) : tokens;
}

function literalIn(tokens: SqlToken[], column: ColumnShape, lexicon: Lexicon): string | Uint8Array | undefined {
  const text = tokens.map((token) => token.text).join('');
  const hex = /^(?:x'|'\\x|0x)([\da-f]*)'?$/i.exec(text)?.[1];
  if (hex !== undefined && KINDS[column.type] === 'bytes') return Buffer.from(hex, 'hex');
  if (/^(?:[-+]?[\d.]+(?:e[-+]?\d+)?|true|false)$/i.test(text)) return text;
  const [first, second] = tokens;
  // MySQL prints a character set before some strings: _utf8mb4'text'.
  const string = tokens.length === 2 && first?.text.startsWith('_') ? second : tokens.length === 1 ? first : undefined;
  return string?.kind === 'string' ? lexicon.unquote(string.text) : undefined;
}
