import {
  type Column,
  type Columns,
  DatabaseError,
  type Dialect,
  encodeValue,
  fitValue,
  InvalidValueError,
  type Parameter,
} from '../database/index.ts';
import { didYouMean } from '../kernel/index.ts';

/** A live table as one entity sees it: it checks names and values, and quotes for the dialect. */
export class TableView {
  readonly name: string;
  readonly dialect: Dialect;
  readonly columns: Columns;
  readonly quoted: string;
  /** The columns that an object holds, as SQL. */
  readonly selection: string;
  readonly id: Column;

  constructor(name: string, baseFields: readonly string[] | undefined, columns: Columns, dialect: Dialect) {
    this.name = name;
    this.dialect = dialect;
    this.columns = columns;
    this.quoted = dialect.quote(name);
    this.id = this.column('id');
    const selected = new Set(['id', ...(baseFields ?? columns.keys())]);
    this.selection = [...selected].map((field) => this.quote(field)).join(', ');
  }

  column(name: string): Column {
    const column = this.columns.get(name);
    if (column) return column;
    const message = `The table "${this.name}" has no column "${name}".${didYouMean(name, this.columns.keys())}`;
    throw new DatabaseError('schema_mismatch', message);
  }

  quote(name: string): string {
    return this.dialect.quote(this.column(name).name);
  }

  /** The parameter for a value, which must fit the column. */
  parameter(column: Column, value: unknown): Parameter {
    if (value === null && column.nullable) return null;
    const fit = value === null ? { problem: 'must not be null' } : fitValue(column, value);
    if ('problem' in fit) throw new InvalidValueError(this.name, column.name, fit.problem);
    return encodeValue(column, fit.value, this.dialect);
  }
}
