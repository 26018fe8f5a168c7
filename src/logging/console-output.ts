import { Console } from 'node:console';
import { ConfigService } from '../config/index.ts';
import { inject } from '../kernel/index.ts';
import type { LogRecord } from './log-record.ts';
import { terminalFormat } from './terminal-format.ts';

/** Where console loggers print: readable lines on a terminal, JSON lines anywhere else. */
export class ConsoleOutput {
  readonly write: (record: LogRecord) => void;

  constructor(stream: NodeJS.WritableStream & { isTTY?: boolean } = process.stdout) {
    const format = stream.isTTY ? terminalFormat(inject(ConfigService).get('app.timezone')) : JSON.stringify;
    // A Console ignores a broken pipe, where a bare write would end the process.
    const output = new Console(stream);
    this.write = (record) => output.log('%s', format(record));
  }
}
