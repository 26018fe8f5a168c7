import { quoteText } from '../../schema-sql.ts';
import type { Lexicon } from '../../sql-tokens.ts';
import type { LiteralSyntax } from '../../values/encode-value.ts';

export const lexicon: Lexicon = {
  string: /'[^']*(?:''[^']*)*'/y,
  name: /"[^"]*(?:""[^"]*)*"|`[^`]*(?:``[^`]*)*`|\[[^\]]*\]/y,
  lineComment: /--[^\n]*/y,
  nestedComments: false,
  unquote: (token) => token.slice(1, -1).replaceAll("''", "'"),
};

export const literals: LiteralSyntax = {
  text: quoteText,
  bytes: (hex) => `x'${hex}'`,
  encodeSet: (members) => members.join(','),
};

/** The present moment, in the form that `formatInstant` gives. */
export const NOW_SQL = "replace(strftime('%Y-%m-%d %H:%M:%f', 'now'), '.000', '')";
