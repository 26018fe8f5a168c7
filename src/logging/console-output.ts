import { ConfigService } from '../config/index.ts';
import { inject } from '../kernel/index.ts';
import type { LogRecord } from './log-record.ts';
import { terminalFormat } from './terminal-format.ts';

const ignore = (): void => {};

/** Where console loggers print: readable lines on a terminal, JSON lines anywhere else. */
export class ConsoleOutput {
  readonly write: (record: LogRecord) => void;

  constructor(stream: NodeJS.WritableStream & { isTTY?: boolean } = process.stdout) {
    const format = stream.isTTY ? terminalFormat(inject(ConfigService).get('app.timezone')) : JSON.stringify;
    // Without a listener, a reader that goes away would end the process.
    if (!stream.listeners('error').includes(ignore)) stream.on('error', ignore);
    this.write = (record) => void stream.write(`${format(record)}\n`);
  }
}
