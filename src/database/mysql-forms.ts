import { mysqlLexicon } from './mysql-lexicon.ts';
import { quoteName, quoteText } from './schema-sql.ts';
import { closingParen, isToken, type Lexicon, nameOf, type SqlToken, splitTokens, tokenize } from './sql-tokens.ts';

/** How a database says what these MySQL functions say. */
export interface MysqlForms {
  readonly lexicon: Lexicon;
  readonly now: string;
  readonly uuid: string;
  unixTimestamp(instant?: string): string;
  fromUnixtime(seconds: string): string;
  /** Whether a boolean column refuses the numbers 0 and 1. */
  readonly strictBooleans: boolean;
}

/** The lexicon for a migration's SQL: MySQL's if it comes from there or has a name in backticks, else `own`. */
export function lexiconFor(sql: string, own: Lexicon, fromMysql = false): Lexicon {
  const hasBackticks = sql.includes('`') && tokenize(sql, own).some(({ text }) => text.startsWith('`'));
  return fromMysql || hasBackticks ? mysqlLexicon : own;
}

function translateCall(name: string, argument: string | undefined, forms: MysqlForms): string | undefined {
  if (name === 'now' || name === 'current_timestamp') return forms.now;
  if (name === 'uuid') return forms.uuid;
  if (name === 'unix_timestamp') return forms.unixTimestamp(argument);
  return name === 'from_unixtime' && argument ? forms.fromUnixtime(argument) : undefined;
}

/** Whether the token is a lone 0 or 1 that is assigned, compared, or listed after `values`. */
function isFlag(tokens: readonly SqlToken[], at: number, inValues: boolean): boolean {
  const [before, token, after] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  if (!isToken(token, '0') && !isToken(token, '1')) return false;
  const endsValue = !after || after.kind === 'word' || /^[,);]$/.test(after.text);
  return (
    endsValue &&
    (isToken(before, '=') ||
      (isToken(before, '>') && isToken(tokens[at - 2], '<')) ||
      (inValues && (isToken(before, '(') || isToken(before, ','))))
  );
}

/** Rewrites MySQL's quotes and functions for another database. It works on tokens, so text in strings is never touched. */
export function translateMysql(sql: string, forms: MysqlForms | undefined, fromMysql = false): string {
  if (!forms) return sql;
  const lexicon = lexiconFor(sql, forms.lexicon, fromMysql);
  const requote = lexicon === mysqlLexicon;

  const write = (tokens: readonly SqlToken[]): string => {
    let [text, depth, afterValues] = ['', 0, false];
    for (let at = 0; at < tokens.length; at++) {
      const [previous, token] = [tokens[at - 1], tokens[at] as SqlToken];
      const gap = previous ? sql.slice(previous.start + previous.text.length, token.start) : '';
      // What lies between tokens is space and comments, and MySQL's # comments are no comments elsewhere.
      text += requote && gap.trim() !== '' ? ' ' : gap;
      if (token.kind === 'word' && isToken(tokens[at + 1], '(') && !isToken(previous, '.')) {
        const end = closingParen(tokens, at + 1);
        const [first, second] = /^(?:unix_timestamp|from_unixtime)$/i.test(token.text)
          ? splitTokens(tokens.slice(at + 2, end))
          : [];
        const call = second ? undefined : translateCall(token.text.toLowerCase(), first && write(first), forms);
        if (call !== undefined) {
          text += call;
          at = end;
          continue;
        }
      }
      depth += Number(isToken(token, '(')) - Number(isToken(token, ')'));
      afterValues ||= isToken(token, 'values');
      // In quotes a digit has no type yet, and fits a boolean column as well as a number column.
      if (forms.strictBooleans && isFlag(tokens, at, afterValues && depth === 1)) text += quoteText(token.text);
      else if (requote && token.kind === 'name') text += quoteName(nameOf(token));
      else text += requote && token.kind === 'string' ? quoteText(lexicon.unquote(token.text)) : token.text;
    }
    return text;
  };
  return write(tokenize(sql, lexicon));
}
