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
import type { Change, ChangeOf } from './change.ts';
import type { Effect } from './effect.ts';
import { columnOf, type Schema } from './schema.ts';

type RawSql = ChangeOf<'sql'>;

const ROWS = /^(?:select|with|insert|replace|update|delete|merge|(?:create|drop) temp(?:orary)? table)\b/;
const SESSION = /^(?:set|pragma)\b/;
const LEAVES_TABLES =
  /^(?:(?:create|drop|alter)(?: or replace)?(?: materialized)? (?:view|function|procedure|extension|sequence)|truncate|analyze|vacuum|optimize|grant|revoke|comment)\b/;

export function tokensOf({ sql, origin }: RawSql, { lexicon }: Dialect): SqlToken[] {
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

/** The table that a statement plainly empties, drops, or drops a column of. */
export function tableLosingData(change: RawSql, dialect: Dialect): string | undefined {
  const tokens = tokensOf(change, dialect);
  const [verb, ...rest] = tokens.filter(
    (token) => !['table', 'from', 'if', 'exists', 'only'].some((word) => isToken(token, word)),
  );
  const keepsData = /^(?:index|key|foreign|primary|constraint|check|default|not|identity|expression)$/i;
  const dropsColumn = rest.some((token, at) => isToken(token, 'drop') && !keepsData.test(rest[at + 1]?.text ?? ''));
  const ofTable = isToken(tokens[1], 'table') && (isToken(verb, 'drop') || (isToken(verb, 'alter') && dropsColumn));
  return rest[0] && (ofTable || isToken(verb, 'truncate') || (isToken(verb, 'delete') && rest.length === 1))
    ? nameOf(rest[0])
    : undefined;
}

/** Whether MySQL, given the statement that a change was read from, would do what the change does. */
export function meansTheSameAsWritten(change: Change, { before }: Effect): boolean {
  if (change.kind === 'modify_column' && before) {
    // A plain DATETIME, TIME or FLOAT holds fewer digits than such a column may have now, and MySQL would round.
    const { type, scale, extras } = columnOf(before, change.column.name);
    return type === 'datetime' ? scale === 0 : type !== 'double' && !extras?.precision;
  }
  if (change.kind === 'drop_index') return before?.indexes.some(({ name }) => name === change.name) ?? false;
  if (change.kind === 'drop_foreign_key') return !before?.foreignKeys.some(({ storedName }) => storedName);
  return change.kind !== 'drop_column' || !before?.foreignKeys.some(({ column }) => column === change.name);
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
