import {
  type Dialect,
  isToken,
  lexiconFor,
  nameOf,
  type SqlToken,
  tokenize,
  translateMysql,
} from '../../database/index.ts';
import { replaceAsDeleteAndInsert } from '../raw/replace-into.ts';
import type { ChangeOf } from './change.ts';
import type { Effect } from './effect.ts';
import type { Schema } from './schema.ts';

type RawSql = ChangeOf<'sql'>;

const ROWS = /^(?:select|with|insert|replace|update|delete|merge)\b/;
const SESSION = /^(?:set|pragma)\b/;
const LEAVES_TABLES =
  /^(?:(?:create|drop|alter)(?: or replace)?(?: materialized)? (?:view|function|procedure|extension|sequence)|truncate|analyze|vacuum|optimize|grant|revoke|comment)\b/;

function tokensOf({ sql, origin }: RawSql, { lexicon }: Dialect): SqlToken[] {
  return tokenize(sql, origin === 'own' ? lexicon : lexiconFor(sql, lexicon, origin === 'mysql'));
}

const opening = (tokens: SqlToken[]): string =>
  tokens
    .slice(0, 5)
    .map(({ text }) => text.toLowerCase())
    .join(' ');

/** What a statement works on, going by its first words. */
export function sqlScope(change: RawSql, dialect: Dialect): 'rows' | 'session' | 'other objects' | 'tables' {
  const start = opening(tokensOf(change, dialect));
  if (ROWS.test(start)) return 'rows';
  if (SESSION.test(start)) return 'session';
  return LEAVES_TABLES.test(start) ? 'other objects' : 'tables';
}

/** Every name in a statement, or undefined if it runs code that could reach any table. */
export function namesIn(change: RawSql, dialect: Dialect): string[] | undefined {
  const tokens = tokensOf(change, dialect);
  if (/^(?:do|call|execute)\b/.test(opening(tokens))) return undefined;
  return tokens.filter(({ kind }) => kind === 'word' || kind === 'name').map(nameOf);
}

/** The table that a statement empties completely. */
export function tableEmptiedBy(change: RawSql, dialect: Dialect): string | undefined {
  const tokens = tokensOf(change, dialect).filter((token) => !isToken(token, 'table'));
  const name = isToken(tokens[0], 'truncate')
    ? tokens[1]
    : isToken(tokens[0], 'delete') && tokens.length === 3
      ? tokens[2]
      : undefined;
  return name && nameOf(name);
}

export async function runSql(schema: Schema, change: RawSql): Promise<Effect> {
  const { mysqlForms, lexicon } = schema.dialect;
  const translates = mysqlForms && change.origin !== 'own';
  const sql = translates ? translateMysql(change.sql, mysqlForms, change.origin === 'mysql') : change.sql;
  const tokens = tokenize(sql, lexicon);
  const inserts = isToken(tokens[0], 'insert') || isToken(tokens[0], 'replace');
  const target = inserts ? tokens[isToken(tokens[1], 'into') ? 2 : 1] : undefined;
  const table = target && (await schema.find(nameOf(target)));
  const rewritten =
    translates && table ? replaceAsDeleteAndInsert(sql, change.parameters, table, schema.dialect) : undefined;
  return { insertsInto: table, statements: async () => rewritten ?? [{ sql, parameters: change.parameters }] };
}
