import { STATUS_CODES } from 'node:http';
import { InvalidValueError } from '../database/index.ts';
import { ERRORS, type ErrorCode, type ErrorEntry, KeelsonError } from '../kernel/index.ts';
import { type FieldErrors, ValidationError } from './exceptions.ts';
import type { Answer } from './route.ts';

/** The body of a failed answer, after RFC 9457. */
export interface Problem {
  readonly type: 'about:blank';
  readonly title: string;
  readonly status: number;
  readonly code: ErrorCode;
  readonly detail: string;
  readonly errors?: FieldErrors;
  readonly requestId: string;
}

function fieldErrorsOf(error: unknown): FieldErrors | undefined {
  if (error instanceof ValidationError) return error.errors;
  return error instanceof InvalidValueError ? { [error.column]: [`The value ${error.problem}.`] } : undefined;
}

/** What a client may know about an error. Of the server's own faults it learns neither the kind nor the message. */
export function problemFor(error: unknown, requestId: string): Problem {
  const known = error instanceof KeelsonError && Object.hasOwn(ERRORS, error.code) && ERRORS[error.code].status !== 500;
  const code = known ? error.code : 'internal_error';
  const { status, detail = known ? error.message : '' }: ErrorEntry = ERRORS[code];
  const title = STATUS_CODES[status] ?? 'Error';
  return { type: 'about:blank', title, status, code, detail, errors: fieldErrorsOf(error), requestId };
}

export function problemAnswer(problem: Problem): Answer & { body: string } {
  const headers = { 'content-type': 'application/problem+json; charset=utf-8', 'cache-control': 'no-store' };
  return { status: problem.status, headers, body: JSON.stringify(problem) };
}
