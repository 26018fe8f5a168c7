export type { QueryBuilder } from './builder/builder-types.ts';
export { rowsForAnother } from './copy-rows.ts';
export { Database } from './database.ts';
export { pastDeadlocks } from './deadlocks.ts';
export type { AlterOptions, Broadcast, Dialect, Inspector, SchemaSql, SchemaStatement } from './dialect.ts';
export type { Parameter, Row } from './driver.ts';
export { Engine } from './engine.ts';
export {
  DatabaseConnectionError,
  DatabaseError,
  ForeignKeyViolationError,
  InvalidValueError,
  UniqueViolationError,
  UnknownColumnError,
} from './errors.ts';
export { lexiconFor, translateMysql } from './mysql-forms.ts';
export { mysqlLexicon } from './mysql-lexicon.ts';
export { type NamedQuery, namedQuery } from './named-query.ts';
export type { Lock } from './query-sql.ts';
export {
  BYTE_LIMITS,
  type Column,
  type ColumnDefault,
  type ColumnShape,
  type ColumnType,
  type ForeignKey,
  INTEGER_RANGES,
  type Index,
  type IntegerType,
  KINDS,
  NOW,
  REFERENTIAL_ACTIONS,
  type Table,
  type Trigger,
  uniqueKeysOf,
  type ValueKind,
} from './schema.ts';
export { boundedName } from './schema-sql.ts';
export { createScratchDatabase } from './scratch-database.ts';
export { Snapshot } from './snapshot.ts';
export { closingParen, isToken, nameOf, type SqlToken, splitTokens, textOf, tokenize } from './sql-tokens.ts';
export { readStatement } from './statement.ts';
export { eachOf } from './streaming/read-batches.ts';
export { type LiveTable, requireFresh, TableCatalog } from './table-catalog.ts';
export { fillerFor } from './table-edit.ts';
export type { ColumnOf, InputOf, Json, RowOf, TableName, Tables } from './tables.ts';
export type { Bulk } from './transfer/bulk.ts';
export { DUMP_FORMATS, type Dumps } from './transfer/dumps.ts';
export { rowFieldsIn, tablesIn } from './trigger-action.ts';
export { columnParameter } from './values/column-parameter.ts';
export { addDecimals, formatDecimal, parseDecimal } from './values/decimal.ts';
export { Decimal } from './values/decimal-class.ts';
export { encodeValue } from './values/encode-value.ts';
export { fitValue, type Misfit } from './values/fit-value.ts';
export { valueFromText } from './values/from-text.ts';
export { toParameters } from './values/parameters.ts';
export { storableText } from './values/storable-text.ts';
export { formatInstant, isDay, isStorable, parseInstant } from './values/time.ts';
