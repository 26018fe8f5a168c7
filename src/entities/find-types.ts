import type { Lock, RowOf } from '../database/index.ts';
import type { Entity, HiddenOf, SHAPE, TableOf } from './entity-object.ts';
import type { Filter, OrderBy } from './filter-types.ts';
import type { NoRelations, OnlyKnown } from './relations/relation.ts';

interface WithOption<T, W> {
  /** Relations to load, each in one query. */
  readonly with?: W & NoInfer<OnlyKnown<T, W>>;
}

/** How to read one object. */
export interface ReadOptions<T extends Entity, W = NoRelations> extends WithOption<T, W> {
  /** Locks the rows until the transaction ends. */
  readonly lock?: Lock;
}

interface ListOptions<T extends Entity, W> extends WithOption<T, W> {
  /** Without it, all rows. */
  readonly filter?: Filter<TableOf<T>>;
  /** By default the id, lowest first. */
  readonly order?: OrderBy<TableOf<T>, HiddenOf<T>>;
}

/** Which objects to read, and in what order. */
export interface FindOptions<T extends Entity, W = NoRelations> extends ListOptions<T, W>, ReadOptions<T, W> {
  /** How many rows to pass over. */
  readonly offset?: number;
  /** Without it, or with -1, all rows. */
  readonly limit?: number;
}

export interface PaginateOptions<T extends Entity, W> extends ListOptions<T, W> {
  /** Counted from 1. */
  readonly page?: number;
  /** From 1 to 1,000; by default 20. */
  readonly perPage?: number;
}

export interface CursorOptions<T extends Entity, W> extends ListOptions<T, W> {
  /** The `next` or `previous` of another page. Without it, the first page. */
  readonly cursor?: string | null;
  /** From 1 to 1,000; by default 20. */
  readonly perPage?: number;
}

/** What `paginate` returns. */
export interface NumberedPage<T> {
  /** The rows of this page. */
  items: T[];
  /** The rows on all pages together. */
  total: number;
  /** Counted from 1. */
  page: number;
  /** The most rows that a page has. */
  perPage: number;
  /** How many pages there are; 0 without any row. */
  pages: number;
}

/** What `paginateByCursor` returns. A cursor is null where the list ends. */
export interface CursorPage<T> {
  /** The rows of this page. */
  items: T[];
  /** The `cursor` of the page after this one. */
  next: string | null;
  /** The `cursor` of the page before this one. */
  previous: string | null;
}

export type FieldsOf<T extends Entity> = Pick<RowOf<TableOf<T>>, T[typeof SHAPE]['visible'] & keyof RowOf<TableOf<T>>>;

/** The names of the methods that take no argument and only give data. */
export type DataMethodOf<T> = Exclude<
  { [Name in keyof T]-?: T[Name] extends () => unknown ? Name : never }[keyof T] & string,
  'delete' | 'reload' | 'relations' | 'fillComplexFields' | `${'before' | 'after'}${'Create' | 'Update' | 'Delete'}`
>;

type Returned<Method> = Method extends () => infer Data ? Awaited<Data> : never;

/** What a data method gives. Unless the app has its own, `getInfo` gives the fields. */
export type DataOf<T extends Entity, Name extends string> = Name extends keyof T
  ? [Name, object] extends ['getInfo', Returned<T[Name]>]
    ? FieldsOf<T>
    : Returned<T[Name]>
  : never;
