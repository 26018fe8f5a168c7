import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Dialect } from '../../dialect.ts';
import { quoteName } from '../../schema-sql.ts';
import { isDecimalText } from './column-types.ts';
import { SqliteInspector } from './inspector.ts';
import { SqliteMigrationLock } from './migration-lock.ts';
import { SqliteSchemaSql } from './schema-sql.ts';
import { lexicon, literals, mysqlForms } from './syntax.ts';

export const sqlite: Dialect = {
  name: 'sqlite',
  lexicon,
  placeholder: () => '?',
  mostParameters: 32_766,
  transactionalDdl: true,
  concurrentIndexes: false,
  mysqlForms,
  // What a trigger changes is not in the returned row.
  returning: 'key',
  // Taking the write lock at the start makes transactions take turns. Taken later, one of two would have to fail.
  begin: 'begin immediate',
  defaultValues: 'default values',
  quote: quoteName,
  encodeSet: literals.encodeSet,

  orderBy(column, direction) {
    const name = quoteName(column.name);
    return `${isDecimalText(column) ? `decimal_order(${name})` : name} ${direction}`;
  },

  compare(column, operator) {
    const name = quoteName(column.name);
    return isDecimalText(column) ? `decimal_compare(${name}, ?) ${operator} 0` : `${name} ${operator} ?`;
  },

  add: ({ name, type, scale }) =>
    type === 'decimal' ? `decimal_add(${quoteName(name)}, ?, ${scale ?? 'null'})` : `${quoteName(name)} + ?`,

  open: async (settings) => new (await import('./driver.ts')).SqliteDriver(settings),
  inspector: (query) => new SqliteInspector(query),
  schemaSql: async (query, dryRun) =>
    dryRun ? (await import('./rehearsal.ts')).rehearse(query) : new SqliteSchemaSql(query),
  migrationLock: (_, { path }) => new SqliteMigrationLock(path),

  async createScratch() {
    const folder = await mkdtemp(join(tmpdir(), 'keelson-test-'));
    return { settings: { path: join(folder, 'app.db') }, drop: () => rm(folder, { recursive: true, force: true }) };
  },
};
