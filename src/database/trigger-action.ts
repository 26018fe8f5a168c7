import { lexiconFor, type MysqlForms, translateMysql } from './mysql-forms.ts';
import type { Trigger } from './schema.ts';
import { isToken, type Lexicon, nameOf, type SqlToken, splitTokens, textOf, tokenize } from './sql-tokens.ts';

/** One statement of a trigger, or one assignment of a `SET NEW.column = …`. */
export interface TriggerPart {
  /** The statement, or the value that is assigned. */
  readonly sql: string;
  readonly column?: string;
}

const isRowField = (tokens: readonly SqlToken[], at: number, row: string): boolean =>
  isToken(tokens[at], row) && isToken(tokens[at + 1], '.') && tokens[at + 2] !== undefined;

const tokensOf = ({ action, fromMysql }: Trigger, own: Lexicon): SqlToken[] =>
  tokenize(action, lexiconFor(action, own, fromMysql));

/** The columns that a trigger names as `NEW.column` or `OLD.column`. */
export function rowFieldsIn(
  trigger: Trigger,
  own: Lexicon,
): { row: 'new' | 'old'; column: string; assigned: boolean }[] {
  const tokens = tokensOf(trigger, own);
  return tokens.flatMap((_, at) =>
    (['new', 'old'] as const)
      .filter((row) => isRowField(tokens, at, row) && !isToken(tokens[at + 2], '*'))
      .map((row) => ({ row, column: nameOf(tokens[at + 2] as SqlToken), assigned: isToken(tokens[at - 1], 'set') })),
  );
}

/** A trigger's action in another database's SQL, taken apart. `rowField` writes each `NEW.column` in an assigned value. */
export function triggerParts(trigger: Trigger, forms: MysqlForms, rowField: (column: string) => string): TriggerPart[] {
  const sql = translateMysql(trigger.action, forms, trigger.fromMysql);
  let tokens = tokenize(sql, forms.lexicon);
  if (isToken(tokens.at(-1), ';')) tokens = tokens.slice(0, -1);
  if (isToken(tokens[0], 'begin') && isToken(tokens.at(-1), 'end')) tokens = tokens.slice(1, -1);

  const valueSql = (value: SqlToken[]): string => {
    const at = value.findIndex((_, index) => isRowField(value, index, 'new'));
    if (at < 0) return textOf(sql, value);
    const field = rowField(nameOf(value[at + 2] as SqlToken));
    return [textOf(sql, value.slice(0, at)), field, valueSql(value.slice(at + 3))].filter(Boolean).join(' ');
  };
  return splitTokens(tokens, ';').flatMap((statement): TriggerPart[] => {
    if (!isToken(statement[0], 'set') || !isRowField(statement, 1, 'new')) return [{ sql: textOf(sql, statement) }];
    return splitTokens(statement.slice(1)).map((assignment) => ({
      column: nameOf(assignment[2] ?? (statement[3] as SqlToken)),
      sql: valueSql(assignment.slice(assignment.findIndex((token) => isToken(token, '=')) + 1)),
    }));
  });
}

/** The tables that a trigger reads or writes. */
export function tablesIn(trigger: Trigger, own: Lexicon): string[] {
  const tokens = tokensOf(trigger, own);
  return tokens
    .filter((_, at) => ['into', 'update', 'from', 'join'].some((word) => isToken(tokens[at - 1], word)))
    .map(nameOf);
}
