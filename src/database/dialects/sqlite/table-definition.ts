import type { Query } from '../../dialect.ts';
import { CHECK_PREFIX } from '../../schema-sql.ts';
import { closingParen, isToken, nameOf, type SqlToken, splitTokens, tokenize } from '../../sql-tokens.ts';
import { lexicon } from './syntax.ts';

/** A row of `sqlite_master`. */
export interface SchemaObject {
  readonly type: 'table' | 'view' | 'index' | 'trigger';
  readonly name: string;
  readonly sql: string;
}

/** One constraint, such as `not null` or `constraint "a" unique ("b")`. */
export interface Clause {
  /** Its first word after any name, in lower case. */
  readonly kind: string;
  readonly name: string | undefined;
  /** The columns that it constrains. */
  readonly columns: readonly string[];
  readonly tokens: readonly SqlToken[];
}

/** A column with its constraints, or one constraint of the table. */
export interface DefinitionPart {
  readonly column: string | undefined;
  /** A column's name and type. */
  readonly head: readonly SqlToken[];
  readonly clauses: readonly Clause[];
}

const TABLE_CONSTRAINT = /^(?:constraint|primary|unique|check|foreign)$/i;
const COLUMN_CONSTRAINT = /^(?:constraint|primary|not|null|unique|check|default|collate|references|generated|as)$/i;

/** A table with its indexes and triggers, oldest first. */
export function objectsOf(query: Query, table: string): Promise<SchemaObject[]> {
  return query('select type, name, sql from sqlite_master where tbl_name = ? collate nocase and sql is not null', [
    table,
  ]);
}

function readClause(tokens: readonly SqlToken[], column: string | undefined): Clause {
  const name = isToken(tokens[0], 'constraint') && tokens[1] ? nameOf(tokens[1]) : undefined;
  const open = tokens.findIndex((token) => isToken(token, '('));
  const listed = splitTokens(tokens.slice(open + 1, closingParen(tokens, open))).map(([first]) =>
    nameOf(first as SqlToken),
  );
  return {
    kind: tokens[name === undefined ? 0 : 2]?.text.toLowerCase() ?? '',
    name,
    columns: column ? [column] : listed,
    tokens,
  };
}

function startsClause(tokens: readonly SqlToken[], at: number): boolean {
  const { kind, text } = tokens[at] as SqlToken;
  // "not null", "default null", "on delete set null", "generated always as" and "not deferrable" are one clause each.
  const continues = ['not', 'default', 'set', 'always', 'constraint'].some((word) => isToken(tokens[at - 1], word));
  const isNamed = isToken(tokens[at - 2], 'constraint');
  return (
    kind === 'word' && COLUMN_CONSTRAINT.test(text) && !continues && !isNamed && !isToken(tokens[at + 1], 'deferrable')
  );
}

function readPart(tokens: readonly SqlToken[]): DefinitionPart {
  const first = tokens[0] as SqlToken;
  if (first.kind === 'word' && TABLE_CONSTRAINT.test(first.text)) {
    return { column: undefined, head: [], clauses: [readClause(tokens, undefined)] };
  }
  const starts: number[] = [];
  for (let at = 1; at < tokens.length; at++) {
    if (isToken(tokens[at], '(')) at = closingParen(tokens, at);
    else if (startsClause(tokens, at)) starts.push(at);
  }
  const column = nameOf(first);
  const clauses = starts.map((start, index) => readClause(tokens.slice(start, starts[index + 1]), column));
  return { column, head: tokens.slice(0, starts[0]), clauses };
}

/** SQLite keeps a table's checks and the names of its constraints only in the statement that made it. */
export function readDefinition(sql: string): { parts: DefinitionPart[]; options: SqlToken[] } {
  const tokens = tokenize(sql, lexicon);
  if (!isToken(tokens[1], 'table')) return { parts: [], options: [] };
  const open = tokens.findIndex((token) => isToken(token, '('));
  const close = closingParen(tokens, open);
  return { parts: splitTokens(tokens.slice(open + 1, close)).map(readPart), options: tokens.slice(close + 1) };
}

export const isTypeCheck = ({ kind, name }: Clause): boolean =>
  kind === 'check' && name?.startsWith(CHECK_PREFIX) === true;

export const isForeignKeyOn = ({ kind, columns }: Clause, column: string): boolean =>
  (kind === 'foreign' || kind === 'references') && columns.length === 1 && columns[0] === column;

/** The condition of the type check that Keelson put on a column. */
export const typeCheckIn = ({ clauses }: DefinitionPart): SqlToken[] | undefined =>
  clauses.find(isTypeCheck)?.tokens.slice(4, -1);

/** The name of the foreign key on a column, if it has one. */
export function foreignKeyName(parts: readonly DefinitionPart[], column: string): string | undefined {
  return parts.flatMap(({ clauses }) => clauses).find((clause) => isForeignKeyOn(clause, column))?.name;
}
