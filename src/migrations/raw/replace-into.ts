import {
  closingParen,
  type Dialect,
  encodeValue,
  isToken,
  nameOf,
  type Parameter,
  type SqlToken,
  splitTokens,
  type Table,
  textOf,
  tokenize,
  uniqueKeysOf,
} from '../../database/index.ts';

interface Bound {
  readonly sql: string;
  readonly parameters: readonly Parameter[];
}

type TokenRow = [column: string, value: SqlToken[]][];

/** The rows after the table's name: `SET a = 1`, or `(a) VALUES (1), (2)` with or without the list of columns. */
function rowsIn(rest: readonly SqlToken[], table: Table): TokenRow[] | undefined {
  if (isToken(rest[0], 'set'))
    return [splitTokens(rest.slice(1)).map(([name, , ...value]) => [nameOf(name as SqlToken), value])];
  const start = isToken(rest[0], '(') ? closingParen(rest, 0) + 1 : 0;
  if (!isToken(rest[start], 'values') && !isToken(rest[start], 'value')) return undefined;
  const listed = splitTokens(rest.slice(1, start - 1)).map(([name]) => nameOf(name as SqlToken));
  const names = start > 0 ? listed : table.columns.map(({ name }) => name);
  const rows = splitTokens(rest.slice(start + 1)).map((tuple) => splitTokens(tuple.slice(1, -1)));
  if (rows.some((values) => values.length !== names.length)) return undefined;
  return rows.map((values) => values.map((value, index) => [names[index] as string, value]));
}

const joined = (parts: readonly Bound[], separator: string, before = '', after = ''): Bound => ({
  sql: before + parts.map(({ sql }) => sql).join(separator) + after,
  parameters: parts.flatMap(({ parameters }) => parameters),
});

/** `REPLACE INTO` as what it means: for each row, delete those that share a unique key with it, then insert it. */
export function replaceAsDeleteAndInsert(
  sql: string,
  parameters: readonly Parameter[],
  table: Table,
  dialect: Dialect,
): Bound[] | undefined {
  const tokens = tokenize(sql, dialect.lexicon);
  if (!isToken(tokens[0], 'replace')) return undefined;
  const positions = new Map(tokens.filter((token) => isToken(token, '?')).map((token, index) => [token, index]));
  const bind = (value: SqlToken[]): Bound => ({
    sql: textOf(sql, value),
    parameters: value
      .filter((token) => positions.has(token))
      .map((token) => parameters[positions.get(token) ?? 0] ?? null),
  });
  const { quote } = dialect;
  const keys = uniqueKeysOf(table);

  return rowsIn(tokens.slice(isToken(tokens[1], 'into') ? 3 : 2), table)?.flatMap((row) => {
    const isGenerated = ([name, value]: TokenRow[number]): boolean =>
      isToken(value[0], 'default') ||
      (/^(?:null|'?0'?)$/i.test(textOf(sql, value)) &&
        table.columns.some((column) => column.name === name && column.autoIncrement));
    const given = new Map(row.filter((cell) => !isGenerated(cell)).map(([name, value]) => [name, bind(value)]));
    const stored = new Map(given);
    for (const column of table.columns) {
      if (given.has(column.name) || !column.default || !('value' in column.default)) continue;
      stored.set(column.name, { sql: '?', parameters: [encodeValue(column, column.default.value, dialect)] });
    }
    const clashes = keys
      .filter((key) => key.length > 0 && key.every((name) => stored.has(name)))
      .map((key) =>
        joined(
          key.map((name) => joined([stored.get(name) as Bound], '', `${quote(name)} = (`, ')')),
          ' and ',
          '(',
          ')',
        ),
      );
    const insert = joined(
      [...given.values()],
      ', ',
      `insert into ${quote(table.name)} (${[...given.keys()].map(quote).join(', ')}) values (`,
      ')',
    );
    return clashes.length > 0 ? [joined(clashes, ' or ', `delete from ${quote(table.name)} where `), insert] : [insert];
  });
}
