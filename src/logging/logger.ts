import { LOG_LEVELS } from '../config/index.ts';
import { findContext, isPlainObject, KeelsonError, messageOf, oneOf, Redactor } from '../kernel/index.ts';
import type { LogContext, LogLevel, LogRecord, LogWriter } from './log-record.ts';
import { safeWriter } from './safe-writer.ts';

/** What every logger can be told. */
export interface LoggerOptions {
  /** The least severe level that is written. The default is `debug`. */
  readonly level?: LogLevel;
}

const SEVERITY = new Map(LOG_LEVELS.map((level, index) => [level, index]));

/** Writes to one channel. `inject(Logger)` gives the `default` channel's. No method ever throws. */
export class Logger {
  readonly #redactor = findContext()?.container.get(Redactor) ?? new Redactor();
  readonly #threshold: LogLevel;
  readonly #write: (record: LogRecord) => void;
  #channel = 'default';

  /** `write` gets each record, already redacted. If it throws or rejects, the record goes to stderr. */
  constructor(write: LogWriter, { level = 'debug' }: LoggerOptions = {}) {
    const { data, error } = oneOf(LOG_LEVELS).safeParse(level);
    if (error) throw new KeelsonError('declaration_invalid', `A logger's level is wrong. ${error.issues[0]?.message}`);
    this.#threshold = data;
    this.#write = safeWriter(write, this.#redactor);
  }

  /** @internal A logger with the same destination, whose lines carry another channel's name. */
  forChannel(channel: string): Logger {
    // A copy would bypass a subclass's own log().
    if (this.log !== Logger.prototype.log) return this;
    const logger = new Logger(this.#write, { level: this.#threshold });
    logger.#channel = channel;
    return logger;
  }

  /** Whether a line at this level would be written. */
  isEnabled(level: LogLevel): boolean {
    return (SEVERITY.get(level) ?? Infinity) >= (SEVERITY.get(this.#threshold) ?? 0);
  }

  /** Writes a line at any level. */
  log(level: LogLevel, message: string, context?: LogContext): void {
    if (!this.isEnabled(level)) return;
    this.#write({
      time: new Date().toISOString(),
      level,
      channel: this.#channel,
      message: this.#redactor.text(messageOf(isPlainObject(message) ? this.#redactor.value(message) : message)),
      requestId: findContext()?.request?.id,
      context: context === undefined ? undefined : this.#clean(context),
    });
  }

  /** The system is unusable. */
  emergency(message: string, context?: LogContext): void {
    this.log('emergency', message, context);
  }

  /** Someone must act at once. */
  alert(message: string, context?: LogContext): void {
    this.log('alert', message, context);
  }

  /** A whole part of the app has failed. */
  critical(message: string, context?: LogContext): void {
    this.log('critical', message, context);
  }

  /** One piece of work has failed. */
  error(message: string, context?: LogContext): void {
    this.log('error', message, context);
  }

  /** Something is wrong, but the work went on. */
  warning(message: string, context?: LogContext): void {
    this.log('warning', message, context);
  }

  /** Normal, but worth a look. */
  notice(message: string, context?: LogContext): void {
    this.log('notice', message, context);
  }

  /** An ordinary event. */
  info(message: string, context?: LogContext): void {
    this.log('info', message, context);
  }

  /** Detail for developers. */
  debug(message: string, context?: LogContext): void {
    this.log('debug', message, context);
  }

  #clean(context: unknown): LogContext {
    const value = this.#redactor.value(context);
    return isPlainObject(value) ? value : { value };
  }
}
