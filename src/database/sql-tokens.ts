/** How one database writes strings, quoted names and comments. */
export interface Lexicon {
  readonly string: RegExp;
  readonly name: RegExp;
  readonly lineComment: RegExp;
  readonly nestedComments: boolean;
  /** The text that a string token stands for. */
  unquote(token: string): string;
}

export interface SqlToken {
  readonly kind: 'string' | 'name' | 'word' | 'number' | 'symbol';
  readonly text: string;
  readonly start: number;
}

const PLAIN_SYMBOLS = '(),?=;';
const SPACE = /\s+/y;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?(?![\p{L}\d_])/iuy;
const WORD = /[\p{L}\d_][\p{L}\d_$]*/uy;
const COMMENT_MARK = /\/\*|\*\//g;

function endOf(pattern: RegExp, sql: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(sql) ? pattern.lastIndex : 0;
}

function endOfBlockComment(sql: string, at: number, nested: boolean): number {
  if (!sql.startsWith('/*', at)) return 0;
  if (!nested) return sql.includes('*/', at + 2) ? sql.indexOf('*/', at + 2) + 2 : sql.length;
  COMMENT_MARK.lastIndex = at + 2;
  for (let depth = 1; depth > 0; ) {
    const mark = COMMENT_MARK.exec(sql);
    if (!mark) return sql.length;
    depth += mark[0] === '/*' ? 1 : -1;
  }
  return COMMENT_MARK.lastIndex;
}

/** The tokens of an SQL text, without its spaces and comments. */
export function tokenize(sql: string, lexicon: Lexicon): SqlToken[] {
  const patterns = [
    ['string', lexicon.string],
    ['name', lexicon.name],
    ['number', NUMBER],
    ['word', WORD],
  ] as const;
  const tokens: SqlToken[] = [];
  for (let start = 0; start < sql.length; ) {
    let end =
      endOf(SPACE, sql, start) ||
      endOf(lexicon.lineComment, sql, start) ||
      endOfBlockComment(sql, start, lexicon.nestedComments);
    if (!end) {
      const match = PLAIN_SYMBOLS.includes(sql[start] as string)
        ? undefined
        : patterns.find(([, pattern]) => endOf(pattern, sql, start));
      end = match ? match[1].lastIndex : start + 1;
      tokens.push({ kind: match?.[0] ?? 'symbol', text: sql.slice(start, end), start });
    }
    start = end;
  }
  return tokens;
}

/** Whether the token is this keyword or symbol, given in lower case. */
export function isToken(token: SqlToken | undefined, text: string): boolean {
  return token !== undefined && token.kind !== 'string' && token.kind !== 'name' && token.text.toLowerCase() === text;
}

/** The identifier that a token stands for, quoted or not. */
export function nameOf({ kind, text }: SqlToken): string {
  if (kind !== 'name' && kind !== 'string') return text;
  const quote = text.slice(-1);
  return text.slice(1, -1).replaceAll(quote + quote, quote);
}

/** The index of the `)` that closes the `(` at `open`. */
export function closingParen(tokens: readonly SqlToken[], open: number): number {
  for (let at = open, depth = 0; at < tokens.length; at++) {
    if (isToken(tokens[at], '(')) depth++;
    else if (isToken(tokens[at], ')') && --depth === 0) return at;
  }
  return tokens.length;
}

/** The part of `sql` from the first of these tokens to the last. */
export function textOf(sql: string, tokens: readonly SqlToken[]): string {
  const [first, last] = [tokens[0], tokens.at(-1)];
  return first && last ? sql.slice(first.start, last.start + last.text.length) : '';
}

/** Splits tokens at each `separator` that is outside any parentheses. */
export function splitTokens(tokens: readonly SqlToken[], separator = ','): SqlToken[][] {
  const parts: SqlToken[][] = [];
  let start = 0;
  for (let at = 0; at <= tokens.length; at++) {
    if (isToken(tokens[at], '(')) at = Math.min(closingParen(tokens, at), tokens.length - 1);
    else if (at === tokens.length || isToken(tokens[at], separator)) {
      parts.push(tokens.slice(start, at));
      start = at + 1;
    }
  }
  return parts.filter((part) => part.length > 0);
}
