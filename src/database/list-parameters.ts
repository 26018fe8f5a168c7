import { DatabaseError } from './errors.ts';
import { isToken, type Lexicon, tokenize } from './sql-tokens.ts';

/** Gives each `in (?)` whose value is a list one placeholder for each item. As JSON text, MySQL would read it as 0. */
export function spreadLists(
  sql: string,
  values: readonly unknown[],
  lexicon: Lexicon,
): [sql: string, values: readonly unknown[]] {
  if (!Array.isArray(values) || !values.some(Array.isArray)) return [sql, values];
  const tokens = tokenize(sql, lexicon);
  const spread: unknown[][] = [];
  let [text, copied] = ['', 0];
  for (let at = 0; at < tokens.length && spread.length < values.length; at++) {
    const start = tokens[at]?.start ?? 0;
    if (!isToken(tokens[at], '?')) continue;
    if (sql[start + 1] === '?') {
      at++;
      continue;
    }
    const value = values[spread.length];
    const isList =
      Array.isArray(value) &&
      isToken(tokens[at - 2], 'in') &&
      isToken(tokens[at - 1], '(') &&
      isToken(tokens[at + 1], ')');
    if (isList && value.length === 0) {
      throw new DatabaseError(
        'query_invalid',
        `Parameter ${spread.length + 1} is an empty list, which "in" cannot take. Test for that first.`,
      );
    }
    spread.push(isList ? value : [value]);
    text += sql.slice(copied, start) + '?, '.repeat(isList ? value.length - 1 : 0);
    copied = start;
  }
  return [text + sql.slice(copied), [...spread.flat(), ...values.slice(spread.length)]];
}
