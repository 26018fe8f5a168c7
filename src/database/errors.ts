import { type ErrorCode, KeelsonError } from '../kernel/index.ts';
import type { Misfit } from './values/fit-value.ts';

/** A statement or transaction failed. The driver's own error, if there is one, is the `cause`. */
export class DatabaseError extends KeelsonError {}

/** A row would have had the same values as another in a unique constraint or the primary key. */
export class UniqueViolationError extends DatabaseError {
  /** @param where The constraint or its columns. The values stay out of the message, which is logged. */
  constructor(where: string | undefined, options?: ErrorOptions) {
    super('unique_violation', `Another row already has these values${where ? ` (${where})` : ''}.`, options);
  }
}

/** A row would have referred to one that does not exist. */
export class ForeignKeyViolationError extends DatabaseError {
  constructor(constraint: string | undefined, options?: ErrorOptions) {
    const message = `A row would refer to one that does not exist${constraint ? ` (${constraint})` : ''}.`;
    super('foreign_key_violation', message, options);
  }
}

/** The database could not be reached, refused the login, or went away. */
export class DatabaseConnectionError extends DatabaseError {
  constructor(message: string, options?: ErrorOptions) {
    super('database_unavailable', message, options);
  }
}

/** A value does not fit its column. Nothing was stored. */
export class InvalidValueError extends DatabaseError {
  /** The column's name, without its table. */
  readonly column: string;
  /** What the column needs, such as `must have at most 200 characters`. */
  readonly problem: string;

  /** @internal */
  readonly limit: Misfit['limit'];

  constructor(table: string, column: string, problem: string, options?: ErrorOptions);
  /** @internal */
  constructor(table: string, column: string, problem: string, options: Pick<Misfit, 'limit'>);
  constructor(table: string, column: string, problem: string, options?: ErrorOptions & Pick<Misfit, 'limit'>) {
    super('value_invalid', `${table}.${column} ${problem}.`, options);
    this.column = column;
    this.problem = problem;
    this.limit = options?.limit;
  }
}

/** A name is not among a table's columns. */
export class UnknownColumnError extends DatabaseError {}

/** Wraps a driver's error under one of our codes. */
export function driverFailure(code: ErrorCode, cause: Error): DatabaseError {
  return new DatabaseError(code, cause.message, { cause });
}

export function busy(what: string): DatabaseError {
  return new DatabaseError('database_busy', `Gave up waiting for ${what}. The limit is the setting database.timeout.`);
}
