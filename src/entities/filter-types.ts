import type { ColumnOf, InputOf, Json, RowOf, TableName } from '../database/index.ts';

/** What a column can be compared with: whatever can be written to it. */
export type ValueOf<Name extends TableName, Column> = Column extends keyof InputOf<Name>
  ? Exclude<InputOf<Name>[Column], undefined>
  : RowOf<Name>[Column & keyof RowOf<Name>];

export type IdOf<Name extends TableName> = NonNullable<ValueOf<Name, 'id'>>;

export type NumberColumnOf<Name extends TableName> = {
  [Column in keyof InputOf<Name> & string]-?: number extends InputOf<Name>[Column]
    ? object extends InputOf<Name>[Column]
      ? unknown extends InputOf<Name>[Column]
        ? Column
        : never
      : Exclude<Column, 'id'>
    : never;
}[keyof InputOf<Name> & string];

export type SumOf<Name extends TableName, Column> = NonNullable<RowOf<Name>[Column & keyof RowOf<Name>]>;

interface Comparisons<Value> {
  /** The same as the bare value, but it can go with `ignoreCase`. */
  equals?: Value;
  /** Any one of these. An empty list finds nothing. */
  in?: readonly Value[];
  /** Greater than. */
  gt?: NonNullable<Value>;
  /** Greater than or equal to. */
  gte?: NonNullable<Value>;
  /** Less than. */
  lt?: NonNullable<Value>;
  /** Less than or equal to. */
  lte?: NonNullable<Value>;
  /** Both ends count. */
  between?: readonly [NonNullable<Value>, NonNullable<Value>];
}

interface Searches {
  /** Taken literally: no character is a wildcard. */
  contains?: string;
  /** Taken literally too. */
  startsWith?: string;
  /** Taken literally too. */
  endsWith?: string;
  /** For `equals`, `contains`, `startsWith` and `endsWith`. */
  ignoreCase?: boolean;
}

export type Operator = keyof Comparisons<unknown> | keyof Searches | 'not';

type Condition<Value, Tests> = Value | (Tests & { not?: Condition<Value, Tests> });

type ConditionOn<Read, Value> = unknown extends Read
  ? Condition<Value, Comparisons<Value> & Searches>
  : Json extends Read | null
    ? null | { not: null }
    : [Value] extends [readonly (infer Member)[] | null]
      ? Condition<Value, { equals?: Value; contains?: Member }>
      : Condition<Value, [Value] extends [string | null] ? Comparisons<Value> & Searches : Comparisons<Value>>;

/** Conditions that must all hold. A value means equality, and `null` means that the column is null. */
export type Filter<Name extends TableName> = {
  [Column in ColumnOf<Name>]?: ConditionOn<RowOf<Name>[Column], ValueOf<Name, Column>>;
} & {
  /** All of these must hold. */
  and?: readonly Filter<Name>[];
  /** One of these must hold. */
  or?: readonly Filter<Name>[];
  /** Exactly the rows that this filter does not find. */
  not?: Filter<Name>;
};

/** Columns to sort by, first to last. The id settles ties, so the order is always the same. */
export type OrderBy<Name extends TableName, Hidden = never> = {
  [Column in Exclude<ColumnOf<Name>, Hidden>]?: 'asc' | 'desc';
};
