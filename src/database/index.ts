export { Database } from './database.ts';
export type { Dialect, SchemaSql, ScratchDatabase } from './dialect.ts';
export type { Parameter, Result, Row } from './driver.ts';
export { Engine } from './engine.ts';
export {
  DatabaseConnectionError,
  DatabaseError,
  ForeignKeyViolationError,
  InvalidValueError,
  UniqueViolationError,
} from './errors.ts';
export {
  type Column,
  type ColumnDefault,
  type ColumnShape,
  type ColumnType,
  type ForeignKey,
  type Index,
  KINDS,
  NOW,
  REFERENTIAL_ACTIONS,
  type Table,
  type ValueKind,
} from './schema.ts';
export { boundedName } from './schema-sql.ts';
export { createScratchDatabase } from './scratch-database.ts';
export { type Columns, TableCatalog } from './table-catalog.ts';
export { encodeValue } from './values/encode-value.ts';
export { type Fit, fitValue } from './values/fit-value.ts';
export { valueFromText } from './values/from-text.ts';
export { parseInstant } from './values/time.ts';
