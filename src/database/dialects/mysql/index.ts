import type { Dialect } from '../../dialect.ts';
import { Pool } from '../../pool.ts';
import type { Column } from '../../schema.ts';
import { scratchOnServer } from '../scratch-on-server.ts';
import { isMariaDb, MysqlInspector } from './inspector.ts';
import { mysqlMigrationLock } from './migration-lock.ts';
import { MysqlSchemaSql } from './schema-sql.ts';
import { lexicon, literals, quote } from './syntax.ts';

/** A decimal travels as text, which MySQL would take as a double. */
const exactParameter = ({ type }: Column): string => (type === 'decimal' ? 'cast(? as decimal(65, 30))' : '?');

export const mysql: Dialect = {
  name: 'mysql',
  lexicon,
  placeholder: () => '?',
  mostParameters: 65_535,
  transactionalDdl: false,
  concurrentIndexes: false,
  returning: 'nothing',
  begin: 'begin',
  defaultValues: '() values ()',
  quote,
  encodeSet: literals.encodeSet,

  // Left alone, MySQL sorts an enum by the position of its members, and the others sort it as text.
  orderBy: ({ name, type }, direction) => `${type === 'enum' ? `concat(${quote(name)})` : quote(name)} ${direction}`,

  compare: (column, operator) => `${quote(column.name)} ${operator} ${exactParameter(column)}`,
  add: ({ name, type, scale }) => `${quote(name)} + ${type === 'decimal' ? `cast(? as decimal(65, ${scale}))` : '?'}`,

  async open(settings) {
    const { connect } = await import('./driver.ts');
    return new Pool(settings, () => connect(settings));
  },

  inspector: (query) => new MysqlInspector(query),
  schemaSql: async (query) => new MysqlSchemaSql(query, await isMariaDb(query)),
  migrationLock: mysqlMigrationLock,
  createScratch: (query) => scratchOnServer(query),
};
