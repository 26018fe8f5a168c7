import type { Lexicon } from '../../sql-tokens.ts';
import type { LiteralSyntax } from '../../values/encode-value.ts';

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

export const lexicon: Lexicon = {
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

export const quote = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

export const literals: LiteralSyntax = {
  text: (text) => `'${text.replace(/['\\]/g, '$&$&')}'`,
  bytes: (hex) => `x'${hex}'`,
  encodeSet: (members) => members.join(','),
};
