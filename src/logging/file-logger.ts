import { appendFileSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { AppFolder, checkOptions, codeOf, findContext } from '../kernel/index.ts';
import type { LogWriter } from './log-record.ts';
import { Logger, type LoggerOptions } from './logger.ts';

/** Where a `FileLogger` writes. */
export interface FileLoggerOptions extends LoggerOptions {
  /** Absolute, or relative to the app's folder. */
  readonly path: string;
  /** Starts a file for each day in UTC: `app.log` becomes `app-2031-03-09.log`. */
  readonly rotate?: 'daily';
  /** With `rotate`, files of days further back than this are deleted. Without it all are kept. */
  readonly keepDays?: number;
}

const DAY = 86_400_000;

/** Appends JSON lines to a file, which several processes may share. */
export class FileLogger extends Logger {
  constructor(options: FileLoggerOptions) {
    checkOptions('FileLogger', options, ['path', 'level', 'rotate', 'keepDays']);
    const path = findContext()?.container.get(AppFolder).path(options.path) ?? resolve(options.path);
    super(options.rotate ? dailyWriter(path, options.keepDays) : (record) => append(path, record), options);
  }
}

// Opening the file for every line is what makes rotation safe: no process holds on to a file that was moved.
function append(path: string, record: object): void {
  const write = (): void => appendFileSync(path, `${JSON.stringify(record)}\n`, { mode: 0o640 });
  try {
    write();
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
    mkdirSync(dirname(path), { recursive: true });
    write();
  }
}

function dailyWriter(path: string, keepDays: number | undefined): LogWriter {
  const [folder, extension] = [dirname(path), extname(path)];
  const nameFor = (day: string): string => `${basename(path, extension)}-${day}${extension}`;
  const prune = (before: string): void => {
    for (const name of readdirSync(folder)) {
      const day = /^\d{4}-\d\d-\d\d$/.exec(basename(name, extension).slice(-10))?.[0];
      if (day && day < before && name === nameFor(day)) rmSync(join(folder, name), { force: true });
    }
  };
  let currentDay: string | undefined;
  return (record) => {
    const day = record.time.slice(0, 10);
    append(join(folder, nameFor(day)), record);
    if (day === currentDay || keepDays === undefined) return;
    currentDay = day;
    try {
      prune(new Date(Date.parse(day) - keepDays * DAY).toISOString().slice(0, 10));
    } catch {
      // The line is written. An old file that cannot be removed is tried again the next day.
    }
  };
}
