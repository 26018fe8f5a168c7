import type { LiteralSyntax } from '../../values/encode-value.ts';

export { mysqlLexicon as lexicon } from '../../mysql-lexicon.ts';

export const quote = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

export const literals: LiteralSyntax = {
  text: (text) => `'${text.replace(/['\\]/g, '$&$&')}'`,
  bytes: (hex) => `x'${hex}'`,
  encodeSet: (members) => members.join(','),
};
