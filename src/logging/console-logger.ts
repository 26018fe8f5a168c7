import { ConfigService } from '../config/index.ts';
import { inject } from '../kernel/index.ts';
import { ConsoleOutput } from './console-output.ts';
import { Logger, type LoggerOptions } from './logger.ts';

/** Prints to the console. Its level defaults to `logging.level`, or else `debug` in debug mode and `info` outside it. */
export class ConsoleLogger extends Logger {
  constructor({ level }: LoggerOptions = {}) {
    const config = inject(ConfigService);
    const fallback = config.get('logging.level') ?? (config.get('app.debug') ? 'debug' : 'info');
    super(inject(ConsoleOutput).write, { level: level ?? fallback });
  }
}
