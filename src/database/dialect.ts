import type { DatabaseSettings, Driver, Parameter, Row } from './driver.ts';
import type { Column, Table } from './schema.ts';
import type { StatementSyntax } from './statement.ts';

/** Runs SQL with `?` placeholders. */
export type Query = <R = Row>(sql: string, parameters?: readonly Parameter[]) => Promise<R[]>;

/** Reads the live schema. */
export interface Inspector {
  /** The names of the tables, without views. */
  tableNames(): Promise<string[]>;
  /** A table or view, or undefined when there is none of that name. */
  table(name: string): Promise<Table | undefined>;
}

/** Writes the SQL that changes the schema. */
export interface SchemaSql {
  createTable(table: Table): string[];
}

/** A lock that ends with its process or connection. */
export interface MigrationLock {
  tryAcquire(): Promise<boolean>;
  release(): Promise<void>;
}

/** An empty database that exists until it is dropped. */
export interface ScratchDatabase {
  /** The settings that differ from those of the server it was made on. */
  readonly settings: Partial<DatabaseSettings>;
  drop(): Promise<void>;
}

/** All that differs between databases. Shared code asks this, and never which database it has. */
export interface Dialect extends StatementSyntax {
  readonly name: DatabaseSettings['driver'];
  /** Whether a rollback undoes schema changes. */
  readonly transactionalDdl: boolean;
  /** What `returning` gives after an insert or update: the row as stored, only a reliable key, or nothing. */
  readonly returning: 'row' | 'key' | 'nothing';
  readonly begin: string;
  /** What follows the table's name in an insert without values. */
  readonly defaultValues: string;
  quote(name: string): string;
  /** The parameter for a set's members. */
  encodeSet(members: readonly string[]): string;
  /** The terms that sort by a column's value, with null as the lowest. */
  orderBy(column: Column, direction: 'asc' | 'desc'): string;
  /** The condition that compares a column with one `?`, exactly. */
  compare(column: Column, operator: string): string;
  /** The exact sum of a number column and one `?`. */
  add(column: Column): string;
  /** Moves the next id past the highest stored one, on a database that does not do so by itself. */
  advanceId?(query: Query, table: string, column: string): Promise<void>;
  /** Loads the driver package. No connection is made before the first statement. */
  open(settings: DatabaseSettings): Promise<Driver>;
  inspector(query: Query): Inspector;
  schemaSql(query: Query): Promise<SchemaSql>;
  /** `query` stays on one connection for as long as the lock is held. */
  migrationLock(query: Query, settings: DatabaseSettings): MigrationLock;
  createScratch(query: Query): Promise<ScratchDatabase>;
}
