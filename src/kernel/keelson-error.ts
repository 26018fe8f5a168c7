import { inspect } from 'node:util';
import type { ErrorCode } from './error-catalogue.ts';

/** A failure that Keelson recognises. Test its `code`; the message is for people and may change. */
export class KeelsonError extends Error {
  /** The kind of failure. It stays the same across versions. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    Object.defineProperty(this, 'name', { value: new.target.name, configurable: true, writable: true });
    this.code = code;
  }
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  // A refused connection to a name with several addresses has its reasons inside, and no message of its own.
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join('; ');
  const message: unknown = error instanceof Error ? error.message : error;
  return typeof message === 'string' ? message : inspect(message, { breakLength: Infinity });
}

/** The `code` that Node.js and the drivers put on their errors. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
