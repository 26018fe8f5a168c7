/** The lowest and highest value of each integer type, when signed. */
export const INTEGER_RANGES = {
  tinyint: [-(2n ** 7n), 2n ** 7n - 1n],
  smallint: [-(2n ** 15n), 2n ** 15n - 1n],
  mediumint: [-(2n ** 23n), 2n ** 23n - 1n],
  int: [-(2n ** 31n), 2n ** 31n - 1n],
  bigint: [-(2n ** 63n), 2n ** 63n - 1n],
} as const;

/** The most bytes in each text and blob type. The long ones hold whatever the database can. */
export const BYTE_LIMITS: Partial<Record<ColumnType, number>> = {
  tinytext: 2 ** 8 - 1,
  text: 2 ** 16 - 1,
  mediumtext: 2 ** 24 - 1,
  tinyblob: 2 ** 8 - 1,
  blob: 2 ** 16 - 1,
  mediumblob: 2 ** 24 - 1,
};

/** Column types, each with the kind of value that it holds. `other` is a type of one database that has no match here. */
export const KINDS = {
  tinyint: 'integer',
  smallint: 'integer',
  mediumint: 'integer',
  int: 'integer',
  bigint: 'integer',
  decimal: 'decimal',
  double: 'double',
  boolean: 'boolean',
  char: 'text',
  varchar: 'text',
  tinytext: 'text',
  text: 'text',
  mediumtext: 'text',
  longtext: 'text',
  enum: 'enum',
  set: 'set',
  json: 'json',
  binary: 'bytes',
  varbinary: 'bytes',
  tinyblob: 'bytes',
  blob: 'bytes',
  mediumblob: 'bytes',
  longblob: 'bytes',
  date: 'date',
  time: 'time',
  datetime: 'datetime',
  other: 'other',
} as const;

export type ColumnType = keyof typeof KINDS;
export type ValueKind = (typeof KINDS)[ColumnType];
export type IntegerType = keyof typeof INTEGER_RANGES;

export const isColumnType = (name: string): name is ColumnType => Object.hasOwn(KINDS, name);

/** A value in the column's own form, or an SQL expression. */
export type ColumnDefault = { readonly value: unknown } | { readonly expression: string };

/** The expression for the present moment, which each dialect spells in its own way. */
export const NOW = 'CURRENT_TIMESTAMP';

/** What a column can hold. */
export interface ColumnShape {
  readonly type: ColumnType;
  /** Characters, bytes, or a decimal's digits in all. */
  readonly size?: number;
  /** A decimal's digits after the point; for a datetime, its digits of a second if they are fewer than three. */
  readonly scale?: number;
  /** The members of an enum or a set. */
  readonly values?: readonly string[];
  readonly unsigned?: boolean;
  /** An integer column that holds 64 bits whatever its name, as those of other tools do in SQLite. */
  readonly wide?: boolean;
  /** A double that is stored in single precision. */
  readonly single?: boolean;
  /** A character set that does not hold all of Unicode. */
  readonly charset?: 'ascii' | 'latin1' | 'utf8mb3';
  /** A column of the type `other` that takes UUIDs only. */
  readonly uuid?: boolean;
}

export interface Column extends ColumnShape {
  readonly name: string;
  readonly nullable: boolean;
  readonly default?: ColumnDefault;
  readonly autoIncrement?: boolean;
  /** Computed by the database, and never written. */
  readonly generated?: boolean;
  /** Holds instants in another tool's form, which must be converted before they compare. */
  readonly mixedForms?: boolean;
  /** What MySQL has on another tool's column, and would lose if a change did not state it again. */
  readonly extras?: { readonly precision?: number; readonly collation?: string; readonly trailer?: string };
}

/** An index or a foreign key. Its name need only be unique within its table. */
export interface Named {
  readonly name: string;
  /** The name in a database that shares such names between tables, where this one was taken. */
  readonly storedName?: string;
}

export interface Index extends Named {
  readonly columns: readonly string[];
  readonly unique: boolean;
  /** It covers only the rows that meet a condition. */
  readonly partial?: boolean;
}

export const REFERENTIAL_ACTIONS = ['CASCADE', 'SET NULL', 'RESTRICT', 'NO ACTION'] as const;
export type ReferentialAction = (typeof REFERENTIAL_ACTIONS)[number];

export interface ForeignKey extends Named {
  readonly column: string;
  readonly foreignTable: string;
  readonly foreignColumn: string;
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
}

export interface Trigger {
  readonly name: string;
  readonly time: 'BEFORE' | 'AFTER';
  readonly event: 'INSERT' | 'UPDATE' | 'DELETE';
  /** What runs for each row. */
  readonly action: string;
  /** Whether the action is MySQL's SQL throughout, down to its quotes. */
  readonly fromMysql?: boolean;
}

/** A table, described in the same way whether it was read from a database or from migrations. */
export interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly primaryKey: readonly string[];
  readonly indexes: readonly Index[];
  readonly foreignKeys: readonly ForeignKey[];
  readonly triggers: readonly Trigger[];
}

/** The sets of columns in which no two rows agree, starting with the primary key, which may be empty. */
export const uniqueKeysOf = ({ primaryKey, indexes }: Table): (readonly string[])[] => [
  primaryKey,
  ...indexes.filter(({ unique, partial }) => unique && !partial).map(({ columns }) => columns),
];
