import type { Dialect } from '../../dialect.ts';
import { Pool } from '../../pool.ts';
import { KINDS } from '../../schema.ts';
import { quoteName } from '../../schema-sql.ts';
import { scratchOnServer } from '../scratch-on-server.ts';
import { PostgresInspector } from './inspector.ts';
import { postgresMigrationLock } from './migration-lock.ts';
import { PostgresSchemaSql } from './schema-sql.ts';
import { lexicon, literals, mysqlForms } from './syntax.ts';

export const postgres: Dialect = {
  name: 'postgres',
  lexicon,
  placeholder: (position) => `$${position}`,
  mostParameters: 65_535,
  transactionalDdl: true,
  concurrentIndexes: true,
  mysqlForms,
  returning: 'row',
  begin: 'begin',
  defaultValues: 'default values',
  quote: quoteName,
  encodeSet: literals.encodeSet,

  orderBy({ name, nullable }, direction) {
    // Only where needed: an ordinary index cannot serve this order of nulls.
    const nulls = nullable ? ` nulls ${direction === 'asc' ? 'first' : 'last'}` : '';
    return `${quoteName(name)} ${direction}${nulls}`;
  },

  // Left alone, the parameter would take the column's type, and a bound could not lie outside its range.
  compare: ({ name, type }, operator) =>
    `${quoteName(name)} ${operator} ?${KINDS[type] === 'integer' ? '::bigint' : ''}`,
  add: ({ name }) => `${quoteName(name)} + ?`,

  async advanceId(query, table, column) {
    const highest = `(select max(${quoteName(column)}) from ${quoteName(table)})`;
    await query(
      `select setval(s, ${highest}) from pg_get_serial_sequence(?, ?) s
       where ${highest} > coalesce(pg_sequence_last_value(s::regclass), 0)`,
      [quoteName(table), column],
    );
  },

  async open(settings) {
    const { connect } = await import('./driver.ts');
    return new Pool(settings, () => connect(settings));
  },

  inspector: (query) => new PostgresInspector(query),
  schemaSql: async (query) => new PostgresSchemaSql(query),
  migrationLock: postgresMigrationLock,
  createScratch: (query) => scratchOnServer(query, 'with (force)'),
};
