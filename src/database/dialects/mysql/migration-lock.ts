import type { MigrationLock, Query } from '../../dialect.ts';

// Named locks are shared by the whole server, and a name has at most 64 characters.
const NAME = "concat('keelson_', left(sha2(database(), 256), 48))";

export function mysqlMigrationLock(query: Query): MigrationLock {
  return {
    tryAcquire: async () => (await query(`select get_lock(${NAME}, 0) as taken`))[0]?.taken === 1,
    release: async () => void (await query(`select release_lock(${NAME})`)),
  };
}
