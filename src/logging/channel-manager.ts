import { ConfigService } from '../config/index.ts';
import { Container, inject, messageOf } from '../kernel/index.ts';
import { ConsoleLogger } from './console-logger.ts';
import { FileLogger } from './file-logger.ts';
import { LogMirror, MirroredLogger } from './log-mirror.ts';
import { Logger } from './logger.ts';
import { NullLogger } from './null-logger.ts';

/** Finds a channel's logger: in `logging.channels`, then as the definition `channels.<name>`, else a silent one. */
export class ChannelManager {
  readonly #container = inject(Container);
  readonly #configured = new Map(Object.entries(inject(ConfigService).get('logging.channels')));
  readonly #loggers = new Map<string, Logger>();
  readonly #silent = new NullLogger();

  /** The logger of a channel. This never throws. */
  get(channel: string): Logger {
    let logger = this.#loggers.get(channel);
    if (logger) return logger;
    if (!this.#configured.has(channel) && !this.#container.has(`channels.${channel}`)) return this.#silent;
    logger = this.#container.run(() => this.#build(channel));
    this.#loggers.set(channel, logger);
    return logger;
  }

  #build(channel: string): Logger {
    try {
      const logger = this.#resolve(channel);
      const isMirrored = !(logger instanceof NullLogger) && this.#container.has(LogMirror);
      const copier = isMirrored && inject(LogMirror).copierFor(logger);
      return (copier ? new MirroredLogger(logger, copier) : logger).forChannel(channel);
    } catch (cause) {
      // A logger whose writer always fails warns once and sends its lines to stderr.
      const failure = new Error(`channel "${channel}" could not be built: ${messageOf(cause)}`);
      const fail = (): never => {
        throw failure;
      };
      return new Logger(fail).forChannel(channel);
    }
  }

  #resolve(channel: string): Logger {
    const target = this.#configured.get(channel) ?? `channels.${channel}`;
    if (typeof target !== 'string') {
      if (target.type === 'console') return new ConsoleLogger(target);
      const { path, level, rotate, keep_days: keepDays } = target;
      return new FileLogger({ path, level, rotate, keepDays });
    }
    if (!this.#container.has(target)) return this.#silent;
    const logger = this.#container.get(target);
    if (logger instanceof Logger) return logger;
    throw new Error(`the definition "${target}" must return a Logger.`);
  }
}
