import { type Column, NOW, type Table } from '../database/index.ts';
import { ID_COLUMN } from './actions/tables.ts';

const varchar = (name: string, size: number, nullable = false): Column => ({ name, type: 'varchar', size, nullable });

function table(name: string, columns: Column[], unique: string[]): Table {
  const indexes = [{ name: ['unique', name, ...unique].join('_'), columns: unique, unique: true }];
  return { name, columns: [ID_COLUMN, ...columns], primaryKey: ['id'], indexes, foreignKeys: [], triggers: [] };
}

/** Which migrations have run. WebFramework keeps the same table. */
export const MIGRATIONS = table(
  'migrations',
  [
    varchar('migration', 255),
    varchar('type', 20),
    { name: 'batch', type: 'int', nullable: false },
    { name: 'executed_at', type: 'datetime', nullable: false, default: { expression: NOW } },
  ],
  ['migration', 'type'],
);

/** What each migration looked like when it ran, and how far an unfinished one has come. */
export const JOURNAL: Table = {
  name: 'sys_migrations',
  columns: [
    varchar('migration', 255),
    varchar('type', 20),
    varchar('checksum', 64, true),
    varchar('digest', 64, true),
    { name: 'progress', type: 'longtext', nullable: true },
  ],
  // No id: making one between two steps would change what LAST_INSERT_ID() tells the second.
  primaryKey: ['migration', 'type'],
  indexes: [],
  foreignKeys: [],
  triggers: [],
};

/** Where the numbered scheme keeps its version. */
export const STORED_VALUES = table(
  'stored_values',
  [varchar('module', 45), varchar('name', 45), varchar('value', 45)],
  ['module', 'name'],
);

export const VERSION_TABLES = [STORED_VALUES.name, 'config_values'];
