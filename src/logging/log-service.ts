import { inject } from '../kernel/index.ts';
import { ChannelManager } from './channel-manager.ts';
import type { LogContext, LogLevel } from './log-record.ts';

/** Logs to any channel, named in the first argument. No method ever throws. */
export class LogService {
  readonly #channels = inject(ChannelManager);

  /** Writes a line at any level. */
  log(channel: string, level: LogLevel, message: string, context?: LogContext): void {
    this.#channels.get(channel).log(level, message, context);
  }

  /** The system is unusable. */
  emergency(channel: string, message: string, context?: LogContext): void {
    this.log(channel, 'emergency', message, context);
  }

  /** Someone must act at once. */
  alert(channel: string, message: string, context?: LogContext): void {
    this.log(channel, 'alert', message, context);
  }

  /** A whole part of the app has failed. */
  critical(channel: string, message: string, context?: LogContext): void {
    this.log(channel, 'critical', message, context);
  }

  /** One piece of work has failed. */
  error(channel: string, message: string, context?: LogContext): void {
    this.log(channel, 'error', message, context);
  }

  /** Something is wrong, but the work went on. */
  warning(channel: string, message: string, context?: LogContext): void {
    this.log(channel, 'warning', message, context);
  }

  /** Normal, but worth a look. */
  notice(channel: string, message: string, context?: LogContext): void {
    this.log(channel, 'notice', message, context);
  }

  /** An ordinary event. */
  info(channel: string, message: string, context?: LogContext): void {
    this.log(channel, 'info', message, context);
  }

  /** Detail for developers. */
  debug(channel: string, message: string, context?: LogContext): void {
    this.log(channel, 'debug', message, context);
  }
}
