export { Database } from './database.ts';
export type { AlterOptions, Dialect, Inspector, SchemaSql, SchemaStatement } from './dialect.ts';
export type { Parameter, Row } from './driver.ts';
export { Engine } from './engine.ts';
export {
  DatabaseConnectionError,
  DatabaseError,
  ForeignKeyViolationError,
  InvalidValueError,
  UniqueViolationError,
} from './errors.ts';
export { lexiconFor, translateMysql } from './mysql-forms.ts';
export { mysqlLexicon } from './mysql-lexicon.ts';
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
  type ValueKind,
} from './schema.ts';
export { boundedName } from './schema-sql.ts';
export { createScratchDatabase } from './scratch-database.ts';
export { closingParen, isToken, nameOf, type SqlToken, splitTokens, textOf, tokenize } from './sql-tokens.ts';
export { readStatement } from './statement.ts';
export { type Columns, TableCatalog } from './table-catalog.ts';
export { fillerFor } from './table-edit.ts';
export { rowFieldsIn, tablesIn } from './trigger-action.ts';
export { encodeValue } from './values/encode-value.ts';
export { fitValue } from './values/fit-value.ts';
export { valueFromText } from './values/from-text.ts';
export { toParameters } from './values/parameters.ts';
export { formatInstant, parseInstant } from './values/time.ts';
