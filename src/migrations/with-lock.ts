import { setTimeout as sleep } from 'node:timers/promises';
import type { Engine } from '../database/index.ts';

/** Takes a line of progress for a person. */
export type Report = (line: string) => void;

const RETRY_AFTER = 250;

/** Runs `work` on one connection, as the only process that migrates this database. */
export async function withMigrationLock<T>(engine: Engine, report: Report, work: () => Promise<T>): Promise<T> {
  for (let attempt = 0; ; attempt++) {
    // The connection is given back between attempts: the holder of the lock may be in this process, and need it.
    const done = await engine.pinned(async () => {
      const lock = engine.dialect.migrationLock(engine.query, engine.settings);
      if (!(await lock.tryAcquire())) return undefined;
      try {
        return { result: await work() };
      } finally {
        // This fails only if the connection is gone, and the lock with it.
        await lock.release().catch(() => {});
      }
    });
    if (done) return done.result;
    if (attempt === 0) report('Waiting for another process to finish migrating.');
    await sleep(RETRY_AFTER);
  }
}
