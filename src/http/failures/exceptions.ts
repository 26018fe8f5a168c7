import { ClientError, type Phrase } from './client-error.ts';

/** Answers 401, from any depth. The message is shown to the client. */
export class HttpUnauthorizedException extends ClientError {
  /** Without a message, the client gets Keelson's own in its language. */
  constructor(message?: string);
  /** @internal */
  constructor(message: Phrase);
  constructor(message: string | Phrase = ['keelson.errors.unauthorized']) {
    super('unauthorized', message);
  }
}

/** Answers 403, from any depth. The message is shown to the client. */
export class HttpForbiddenException extends ClientError {
  /** Without a message, the client gets Keelson's own in its language. */
  constructor(message?: string);
  /** @internal */
  constructor(message: Phrase);
  constructor(message: string | Phrase = ['keelson.errors.forbidden']) {
    super('forbidden', message);
  }
}

/** Answers 404, from any depth. The message is shown to the client. */
export class HttpNotFoundException extends ClientError {
  /** Without a message, the client gets Keelson's own in its language. */
  constructor(message?: string);
  /** @internal */
  constructor(message: Phrase);
  constructor(message: string | Phrase = ['keelson.errors.notFound']) {
    super('not_found', message);
  }
}

/** Answers 403 for a client that is barred altogether, from any depth. The message is shown to the client. */
export class BlacklistException extends ClientError {
  /** Without a message, the client gets Keelson's own in its language. */
  constructor(message?: string);
  /** @internal */
  constructor(message: Phrase);
  constructor(message: string | Phrase = ['keelson.errors.blacklisted']) {
    super('blacklisted', message);
  }
}

/** One of the `errors` that an endpoint declares. A handler makes it with `fail()`. */
export class EndpointError extends Error {
  override readonly name = 'EndpointError';
  /** Its key in the endpoint's `errors`. */
  readonly code: string;
  /** From 400 to 499. */
  readonly status: number;

  /** For a test's stand-in. In a handler use `fail()`, so that the reference and the client know the code. */
  constructor(code: string, status: number, message: string) {
    super(message);
    this.code = code;
    this.status = status;
  }
}

/** Messages by the dotted path of a field, such as `items.0.quantity`. The input as a whole has the path `''`. */
export type FieldErrors = Readonly<Record<string, readonly string[]>>;

/** Answers 422 with messages by field. Throw it for a rule that a schema cannot state. */
export class ValidationError extends ClientError {
  /** What the client gets as `errors`. */
  readonly errors: FieldErrors;

  /** Takes one message or several for each field, as in `{ email: 'Already in use.' }`. */
  constructor(errors: Readonly<Record<string, string | readonly string[]>>) {
    super('validation_failed', ['keelson.errors.invalid']);
    this.errors = Object.fromEntries(Object.entries(errors).map(([field, messages]) => [field, [messages].flat()]));
    // For a task or a test, where no answer shows the fields.
    for (const [field, messages] of Object.entries(this.errors).slice(0, 5))
      this.message += ` ${field && `(${field}) `}${messages.join(' ')}`;
  }
}
