import type { MysqlForms } from '../../mysql-forms.ts';
import { quoteText } from '../../schema-sql.ts';
import type { Lexicon } from '../../sql-tokens.ts';
import type { LiteralSyntax } from '../../values/encode-value.ts';

export const lexicon: Lexicon = {
  string: /'[^']*(?:''[^']*)*'|[eE]'[^'\\]*(?:(?:\\.|'')[^'\\]*)*'|\$([\p{L}_][\p{L}\d_]*|)\$.*?\$\1\$/suy,
  name: /"[^"]*(?:""[^"]*)*"/y,
  lineComment: /--[^\n\r]*/y,
  nestedComments: true,
  unquote: (token) => token.slice(token.indexOf("'") + 1, -1).replaceAll("''", "'"),
};

export const literals: LiteralSyntax = {
  text: quoteText,
  bytes: (hex) => `'\\x${hex}'`,
  instant: (date) => date.toISOString(),
  encodeSet: (members) => `{${members.map((member) => `"${member.replace(/["\\]/g, '\\$&')}"`).join(',')}}`,
};

/** The members in the text form of a one-dimensional array. */
export function decodeSet(text: string): string[] {
  return [...text.matchAll(/"((?:[^"\\]|\\.)*)"|[^{},]+/gs)].map(
    ([bare, quoted]) => quoted?.replace(/\\(.)/gs, '$1') ?? bare,
  );
}

export const mysqlForms: MysqlForms = {
  lexicon,
  now: 'now()',
  uuid: 'cast(gen_random_uuid() as text)',
  unixTimestamp: (instant = 'now()') => `cast(floor(extract(epoch from cast(${instant} as timestamptz))) as bigint)`,
  fromUnixtime: (seconds) => `to_timestamp(${seconds})`,
  strictBooleans: true,
};
