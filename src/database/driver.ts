import type { Settings } from '../config/index.ts';
import type { Statement } from './statement.ts';

export type DatabaseSettings = Settings['database'];

/** One row of a result, by column name. */
export type Row = Record<string, unknown>;

export interface Result {
  readonly rows: Row[];
  /** The rows that an insert, update or delete matched. */
  readonly affectedRows: number;
  /** The id that an insert generated, on a database that cannot return rows from one. */
  readonly insertId?: number | string;
}

/** A parameter in the form that every driver is given. */
export type Parameter = string | number | bigint | boolean | Date | Uint8Array | null;

/** Runs a statement. It rejects with a `DatabaseError`, and its rows hold converted values. */
export interface Runner {
  run(statement: Statement, parameters: readonly Parameter[]): Promise<Result>;
}

/** A connection that one caller has to itself, for one statement at a time. */
export interface Connection extends Runner {
  /** False once the database has ended the transaction, which some statements and failures do unasked. */
  readonly inTransaction: boolean;
  /** Gives the connection back. With `spoiled`, its state is unknown and nothing of it may be used again. */
  release(spoiled?: boolean): void;
}

export interface Driver extends Runner {
  acquire(): Promise<Connection>;
  close(): Promise<void>;
}

/** Turns a driver's value, never null, into ours. */
export type Decoder = (value: never) => unknown;

/** Builds row objects from a driver's lists of values. */
export function toRows(lists: unknown[][], names: string[], decoders: (Decoder | undefined)[]): Row[] {
  // Copying a template makes even a column called __proto__ an ordinary property.
  const template: Row = Object.fromEntries(names.map((name) => [name, null]));
  return lists.map((values) => {
    const row = { ...template };
    for (let index = 0; index < names.length; index++) {
      const [value, decode] = [values[index], decoders[index]];
      row[names[index] as string] = value === null || !decode ? value : decode(value as never);
    }
    return row;
  });
}
