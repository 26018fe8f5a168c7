import type { Lexicon } from './sql-tokens.ts';

const ESCAPES: Record<string, string> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

/** MySQL's quotes and comments. Migrations written in its SQL are read with them on every database. */
export const mysqlLexicon: Lexicon = {
  string: /'[^'\\]*(?:(?:\\.|'')[^'\\]*)*'|"[^"\\]*(?:(?:\\.|"")[^"\\]*)*"/sy,
  name: /`[^`]*(?:``[^`]*)*`/y,
  lineComment: /(?:#|--(?=\s|$))[^\n]*/y,
  nestedComments: false,
  unquote: (token) =>
    token
      .slice(1, -1)
      .replace(token[0] === "'" ? /\\(.)|''/gs : /\\(.)|""/gs, (pair, letter?: string) =>
        letter === undefined ? pair.slice(1) : (ESCAPES[letter] ?? letter),
      ),
};
