import type { LOG_LEVELS } from '../config/index.ts';

/** How severe a log line is. */
export type LogLevel = (typeof LOG_LEVELS)[number];

/** Values that go with a log message. */
export type LogContext = Readonly<Record<string, unknown>>;

/** One log line, already redacted and safe to pass to `JSON.stringify`. */
export interface LogRecord {
  /** ISO 8601, in UTC. */
  readonly time: string;
  readonly level: LogLevel;
  readonly channel: string;
  readonly message: string;
  /** The id of the request during which the line was written. */
  readonly requestId?: string;
  /** The values that were given with the message. */
  readonly context?: LogContext;
}

/** Puts log records somewhere. If it throws or rejects, the record goes to stderr instead. */
export type LogWriter = (record: LogRecord) => unknown;
