import { KeelsonError } from '../../kernel/index.ts';

/** The job is not of a kind that can be handled. It is not tried again. */
export class InvalidJobException extends KeelsonError {
  constructor(message = 'The job is not of the kind that its handler expects.', options?: ErrorOptions) {
    super('job_invalid', message, options);
  }
}

/** The job's data is missing or wrong. It is not tried again. */
export class JobDataException extends KeelsonError {
  constructor(message = 'The job lacks data that it needs.', options?: ErrorOptions) {
    super('job_data_invalid', message, options);
  }
}

/** The job's work has failed. Like any other error it leads to another attempt, unless `retry` is false. */
export class JobExecutionException extends KeelsonError {
  /** Whether another attempt may follow. */
  readonly retry: boolean;

  constructor(message = 'The job has failed.', options?: ErrorOptions & { readonly retry?: boolean }) {
    super('job_failed', message, options);
    this.retry = options?.retry ?? true;
  }
}

export function isFinal(error: unknown): boolean {
  if (error instanceof JobExecutionException) return !error.retry;
  return error instanceof InvalidJobException || error instanceof JobDataException;
}
