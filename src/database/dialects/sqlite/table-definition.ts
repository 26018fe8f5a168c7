import { CHECK_PREFIX } from '../../schema-sql.ts';
import { closingParen, isToken, nameOf, type SqlToken, splitAtCommas, tokenize } from '../../sql-tokens.ts';
import { lexicon } from './syntax.ts';

/** One column or table constraint in a `create table` statement. */
export interface DefinitionPart {
  readonly tokens: readonly SqlToken[];
  /** The column's name; a table constraint has none. */
  readonly column: string | undefined;
}

const CONSTRAINT_WORDS = ['constraint', 'primary', 'unique', 'check', 'foreign'];

/** SQLite keeps a table's checks and the names of its constraints only in the statement that made it. */
export function readDefinition(sql: string): DefinitionPart[] {
  const tokens = tokenize(sql, lexicon);
  if (!isToken(tokens[1], 'table')) return [];
  const open = tokens.findIndex((token) => isToken(token, '('));
  return splitAtCommas(tokens.slice(open + 1, closingParen(tokens, open))).map((part) => {
    const first = part[0] as SqlToken;
    return { tokens: part, column: CONSTRAINT_WORDS.some((word) => isToken(first, word)) ? undefined : nameOf(first) };
  });
}

/** The condition of the type check that Keelson put on a column. */
export function typeCheckIn({ tokens }: DefinitionPart): SqlToken[] | undefined {
  const at = tokens.findIndex(
    (token, index) =>
      isToken(tokens[index - 1], 'constraint') &&
      nameOf(token).startsWith(CHECK_PREFIX) &&
      isToken(tokens[index + 1], 'check'),
  );
  return at < 0 ? undefined : tokens.slice(at + 3, closingParen(tokens, at + 2));
}

/** The name of the foreign key on a column, if it has one. */
export function foreignKeyName(parts: readonly DefinitionPart[], column: string): string | undefined {
  const [, name] =
    parts.find(({ tokens }) => isToken(tokens[2], 'foreign') && tokens[5] && nameOf(tokens[5]) === column)?.tokens ??
    [];
  return name && nameOf(name);
}
