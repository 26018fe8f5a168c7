import { findContext } from './context.ts';
import { ErrorReporter } from './error-reporter.ts';
import { KeelsonError } from './keelson-error.ts';

/** Thrown by a failed `verify()`. */
export class VerifyError extends KeelsonError {
  constructor(message: string) {
    super('verify_failed', message);
  }
}

/**
 * Guards what must never happen. When `condition` is falsy it raises an `ErrorReport` and throws, in every
 * environment, and the report stands even if the error is caught.
 */
export function verify(condition: unknown, message = 'A verify() check failed.'): asserts condition {
  if (condition) return;
  const error = new VerifyError(message);
  Error.captureStackTrace(error, verify);
  findContext()?.container.get(ErrorReporter).report(error);
  throw error;
}
