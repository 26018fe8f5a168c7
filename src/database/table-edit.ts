import type { Column, ForeignKey, Index, Table } from './schema.ts';
import { KINDS, type ValueKind } from './schema.ts';

interface Difference<T> {
  readonly dropped: T[];
  readonly added: T[];
}

/** What an alteration does to a table. */
export interface TableEdit {
  readonly columns: Difference<Column> & { readonly changed: [before: Column, after: Column][] };
  readonly indexes: Difference<Index>;
  readonly foreignKeys: Difference<ForeignKey>;
}

function difference<T>(before: readonly T[], after: readonly T[]): Difference<T> {
  return {
    dropped: before.filter((item) => !after.includes(item)),
    added: after.filter((item) => !before.includes(item)),
  };
}

export function editBetween(before: Table, after: Table): TableEdit {
  const { dropped, added } = difference(before.columns, after.columns);
  const namesake = (column: Column, others: Column[]): Column | undefined =>
    others.find(({ name }) => name === column.name);
  return {
    columns: {
      dropped: dropped.filter((column) => !namesake(column, added)),
      added: added.filter((column) => !namesake(column, dropped)),
      changed: added.flatMap((column): [Column, Column][] => {
        const old = namesake(column, dropped);
        return old ? [[old, column]] : [];
      }),
    },
    indexes: difference(before.indexes, after.indexes),
    foreignKeys: difference(before.foreignKeys, after.foreignKeys),
  };
}

const EMPTY_VALUES: Partial<Record<ValueKind, (column: Column) => unknown>> = {
  integer: () => 0,
  decimal: ({ scale = 0 }) => (scale > 0 ? `0.${'0'.repeat(scale)}` : '0'),
  double: () => 0,
  boolean: () => false,
  text: () => '',
  enum: ({ values }) => values?.[0],
  set: () => [],
  bytes: ({ type, size = 0 }) => new Uint8Array(type === 'binary' ? size : 0),
  time: () => '00:00:00',
};

/** What existing rows get in a new column that is required and has no default, as in MySQL. Dates and JSON have nothing. */
export function fillerFor(column: Column): { value: unknown } | undefined {
  const value = column.nullable || column.default ? undefined : EMPTY_VALUES[KINDS[column.type]]?.(column);
  return value === undefined ? undefined : { value };
}
