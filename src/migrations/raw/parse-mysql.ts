import { closingParen, isToken, mysqlLexicon, nameOf, type SqlToken, textOf } from '../../database/index.ts';

/** A statement's tree, in which every name, string and default is again what was written. */
export async function parseMysql(sql: string, tokens: readonly SqlToken[], isMysql: boolean): Promise<unknown> {
  // The parser rounds long numbers and leaves escapes in strings, so it is shown markers in their place.
  const hidden: unknown[] = [];
  const marker = (value: unknown, quote: string): string => `${quote}keelson_marker_${hidden.push(value) - 1}${quote}`;
  const unquote = ({ text }: SqlToken): string =>
    isMysql ? mysqlLexicon.unquote(text) : text.slice(1, -1).replaceAll("''", "'");
  const shown: string[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at] as SqlToken;
    if (isToken(tokens[at - 1], 'default') && !/^(?:charset|character|collate)$/i.test(token.text)) {
      const end = endOfDefault(tokens, at);
      shown.push(marker({ given: defaultIn(sql, tokens.slice(at, end + 1), unquote) }, "'"));
      at = end;
    } else if (token.kind === 'name' || (!isMysql && token.text.startsWith('"'))) {
      shown.push(marker(nameOf(token), '`'));
    } else {
      shown.push(token.kind === 'string' ? marker(unquote(token), "'") : token.text.replace(/^bool$/i, 'boolean'));
    }
  }
  const { Parser } = (await import('node-sql-parser/build/mysql.js')).default;
  try {
    const tree = JSON.stringify(new Parser().astify(shown.join(' ')), (_, value) => value ?? undefined);
    return JSON.parse(
      tree,
      (_, value) => hidden[Number(/^keelson_marker_(\d+)$/.exec(typeof value === 'string' ? value : '')?.[1])] ?? value,
    );
  } catch {
    return undefined;
  }
}

function endOfDefault(tokens: readonly SqlToken[], start: number): number {
  if (isToken(tokens[start], '(')) return closingParen(tokens, start);
  if (isToken(tokens[start], '-') || isToken(tokens[start], '+')) return start + 1;
  return tokens[start]?.kind === 'word' && isToken(tokens[start + 1], '(') ? closingParen(tokens, start + 1) : start;
}

/** A default as a field would give it. */
function defaultIn(sql: string, tokens: readonly SqlToken[], unquote: (token: SqlToken) => string): unknown {
  const [first, last] = [tokens[0], tokens.at(-1)];
  if (isToken(first, '(') && closingParen(tokens, 0) === tokens.length - 1)
    return defaultIn(sql, tokens.slice(1, -1), unquote);
  if (tokens.length === 1 && first?.kind === 'string') return unquote(first);
  if (tokens.length === 1 && isToken(first, 'null')) return null;
  if (tokens.length === 1 && (isToken(first, 'true') || isToken(first, 'false'))) return isToken(first, 'true');
  if (tokens.length <= 2 && last?.kind === 'number')
    return tokens
      .map(({ text }) => text)
      .join('')
      .replace(/^\+/, '');
  return { function: textOf(sql, tokens) };
}
