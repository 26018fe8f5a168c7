import type { MigrationLock, Query } from '../../dialect.ts';

// Advisory locks belong to one database. This number is "keelson" in ASCII.
const KEY = 0x6b65656c736f6en;

export function postgresMigrationLock(query: Query): MigrationLock {
  return {
    tryAcquire: async () => (await query(`select pg_try_advisory_lock(${KEY}) as taken`))[0]?.taken === true,
    release: async () => void (await query(`select pg_advisory_unlock(${KEY})`)),
  };
}
