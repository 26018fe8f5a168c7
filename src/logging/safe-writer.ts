import { messageOf, outsideTransaction, type Redactor } from '../kernel/index.ts';
import type { LogRecord, LogWriter } from './log-record.ts';

/** Wraps a writer so that it cannot fail: one warning for each outage, and its lines on stderr meanwhile. */
export function safeWriter(write: LogWriter, redactor: Redactor): (record: LogRecord) => void {
  let failing = false;
  const recover = (): void => {
    failing = false;
  };
  const divert = (record: LogRecord, error: unknown): void => {
    if (!failing) {
      const message = `The log cannot be written, so its lines go to stderr: ${redactor.text(messageOf(error))}`;
      console.error('%s', JSON.stringify({ time: record.time, level: 'warning', channel: record.channel, message }));
    }
    failing = true;
    console.error('%s', JSON.stringify(record));
  };
  return (record) => {
    try {
      // A writer that stores lines must neither lose them in the caller's rollback, nor cause one.
      const result = outsideTransaction(() => write(record));
      if (result instanceof Promise) result.then(recover, (error) => divert(record, error));
      else recover();
    } catch (error) {
      divert(record, error);
    }
  };
}
