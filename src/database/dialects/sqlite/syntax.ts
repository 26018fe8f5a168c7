import type { MysqlForms } from '../../mysql-forms.ts';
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

const randomHex = (digits: number): string => `substr(hex(randomblob(6)), 1, ${digits})`;
const VARIANT = "substr('89ab', 1 + (random() & 3), 1)";

export const mysqlForms: MysqlForms = {
  lexicon,
  now: NOW_SQL,
  uuid: `lower(${randomHex(8)} || '-' || ${randomHex(4)} || '-4' || ${randomHex(3)} || '-' || ${VARIANT} || ${randomHex(3)} || '-' || ${randomHex(12)})`,
  unixTimestamp: (instant = "'now'") => `cast(strftime('%s', ${instant}) as integer)`,
  fromUnixtime: (seconds) => `datetime(${seconds}, 'unixepoch')`,
  strictBooleans: false,
};
