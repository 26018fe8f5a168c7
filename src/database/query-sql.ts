import type { Parameter, Result } from './driver.ts';
import type { Column } from './schema.ts';

/** How a read locks its rows until the transaction ends. */
export type Lock = 'update' | 'share' | 'skip-locked';

/** A text to look for, and whether anything may stand before it and after it. */
export interface TextPattern {
  readonly text: string;
  readonly before: boolean;
  readonly after: boolean;
  readonly ignoreCase: boolean;
}

/** The pieces of a query that differ between databases. One that takes `parameters` adds its own to them. */
export interface QuerySql {
  /** The terms that sort by a column's value, with null as the lowest. */
  orderBy(column: Column, direction: 'asc' | 'desc'): string;
  /** The condition that compares a column, or an `operand` of its type, with one `?`, exactly. */
  compare(column: Column, operator: string, operand?: string): string;
  /** The condition that a column holds one of these values. There may be more of them than a statement has parameters. */
  among(column: Column, values: readonly Parameter[], parameters: Parameter[]): string;
  /** The same for texts that are primary keys, where there is a quicker way. */
  amongKeys?(column: Column, values: readonly string[], parameters: Parameter[]): string;
  matches(column: Column, pattern: TextPattern, parameters: Parameter[]): string;
  /** The condition that a set has the member `?`. */
  hasMember(column: Column): string;
  /** The exact sum of one `?` and an `operand` of a number column's type. */
  add(column: Column, operand: string): string;
  /** The sum of a number column over the rows, with all its digits. Without rows it is null or zero. */
  sum(column: Column): string;
  /** One `?` as a value of a number column's type. */
  number(column: Column): string;
  /** A column as text or a number, with the digits that reading it would lose. */
  exact(column: Column): string;
  /** What follows a select for each lock. */
  readonly locks: Readonly<Record<Lock, string>>;
  /** The database's clock, in milliseconds since 1970. It moves on inside a transaction. */
  readonly clock: string;
  /** The condition that a row is among the first `?` unlocked ones of `from … order by …`, where an update can ask that. */
  amongFirst?(from: string): string;
  /** Whether `default` can stand for a value in an insert. */
  readonly hasDefaultKeyword: boolean;
  /** Follows an insert of one row, so that a duplicate key is no error. `column` is any column, quoted. */
  skipDuplicate(column: string): string;
  wasSkipped(result: Result): boolean;
  /** A query for the distance between generated ids, where an insert reports only the first. */
  readonly idStep?: string;
}

/** The condition `operand like ?`, in which no character of the text is a wildcard. */
export function likeSql(operand: string, pattern: TextPattern, parameters: Parameter[]): string {
  const { text, before, after, ignoreCase } = pattern;
  parameters.push(`${before ? '%' : ''}${text.replace(/[!%_]/g, '!$&')}${after ? '%' : ''}`);
  return `${ignoreCase ? `lower(${operand}) like lower(?)` : `${operand} like ?`} escape '!'`;
}
