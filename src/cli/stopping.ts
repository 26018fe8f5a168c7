import { setTimeout as sleep } from 'node:timers/promises';
import type { App } from '../app/index.ts';
import { ConfigService } from '../config/index.ts';
import { ErrorReporter, inject } from '../kernel/index.ts';

/** How long listeners and services get to close, after the time that requests and jobs have. */
const GRACE_SECONDS = 3;
/** In milliseconds. A Ctrl+C that comes later than this after the first is meant, and ends the process at once. */
const ECHO = 1000;

/** Resolves when the process is asked to stop: by a signal, or by its parent letting go of it. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    // Not `once`: a terminal and npm both pass on one Ctrl+C, and the second must not cut requests off.
    for (const event of ['SIGTERM', 'SIGINT', 'disconnect']) process.on(event, () => resolve());
    // The parent may have let go while this process was still loading.
    if (process.send && !process.connected) resolve();
    process.once('SIGINT', () => setTimeout(() => process.on('SIGINT', () => process.exit(130)), ECHO).unref());
  });
}

/** Reports the errors that nothing has caught. Resolves after one that the process should not outlive. */
export function crashed(app: App): Promise<void> {
  const report = (error: unknown): void => app.run(() => inject(ErrorReporter).report(error));
  // A forgotten await costs one piece of work. After an uncaught exception nothing can be trusted.
  process.on('unhandledRejection', report);
  return new Promise((resolve) => {
    process.on('uncaughtException', (error) => {
      report(error);
      process.exitCode = 1;
      resolve();
    });
  });
}

/** The most milliseconds that closing takes. */
export function closingTime(): number {
  const { drain_time, shutdown_timeout } = inject(ConfigService).get('server');
  return (drain_time + shutdown_timeout + GRACE_SECONDS) * 1000;
}

/** Closes the app, and gives up on that soon after `server.shutdown_timeout`. */
export async function closeInTime(app: App): Promise<void> {
  await Promise.race([app.close(), sleep(app.run(closingTime))]);
}
