import { STATUS_CODES } from 'node:http';
import { InvalidValueError } from '../../database/index.ts';
import { L } from '../../i18n/index.ts';
import { ERRORS, type ErrorEntry, KeelsonError } from '../../kernel/index.ts';
import { HttpResponse } from '../http-response.ts';
import { messageForMisfit } from '../input/issue-messages.ts';
import { ClientError } from './client-error.ts';
import { EndpointError, type FieldErrors, ValidationError } from './exceptions.ts';

/** The body of a failed answer, after RFC 9457. */
export interface Problem<Code extends string = string> {
  /** Always this: `code` tells the kinds apart. */
  readonly type: 'about:blank';
  /** The status's name, in English. */
  readonly title: string;
  /** The HTTP status. */
  readonly status: number;
  /** The stable name of the kind of failure. */
  readonly code: Code;
  /** A message for people, in the request's language. */
  readonly detail: string;
  /** For invalid input. */
  readonly errors?: FieldErrors;
  /** Finds the request in the log. */
  readonly requestId: string;
  /** Only in debug mode. */
  readonly stack?: readonly string[];
}

function fieldErrorsOf(error: unknown): FieldErrors | undefined {
  if (error instanceof ValidationError) return error.errors;
  return error instanceof InvalidValueError ? { [error.column]: [messageForMisfit(error)] } : undefined;
}

/** What a client may know about an error. Of the server's own faults it learns neither the kind nor the message. */
export function problemFor(error: unknown, requestId: string): Problem {
  if (error instanceof EndpointError) {
    const { status, code, message: detail } = error;
    return { type: 'about:blank', title: STATUS_CODES[status] ?? 'Error', status, code, detail, requestId };
  }
  const known = error instanceof KeelsonError && Object.hasOwn(ERRORS, error.code) && ERRORS[error.code].status !== 500;
  const code = known ? error.code : 'internal_error';
  const { status, detail: key }: ErrorEntry = ERRORS[code];
  const detail = key ? L(key) : error instanceof ClientError ? error.detail : (error as Error).message;
  const title = STATUS_CODES[status] ?? 'Error';
  return { type: 'about:blank', title, status, code, detail, errors: fieldErrorsOf(error), requestId };
}

export function problemResponse(problem: Problem): HttpResponse {
  return new HttpResponse(problem.status).send(JSON.stringify(problem), 'application/problem+json; charset=utf-8');
}

/** The detail, and a line for each field, for an answer that is not JSON. */
export const linesOf = ({ detail, errors = {} }: Problem): string[] => [
  detail,
  ...Object.entries(errors).map(([field, messages]) => `${field}: ${messages.join(' ')}`),
];
