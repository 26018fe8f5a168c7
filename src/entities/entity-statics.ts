import type { InputOf } from '../database/index.ts';
import type { Entity, EntityType, TableOf } from './entity-object.ts';
import type { Filter, IdOf, NumberColumnOf, SumOf } from './filter-types.ts';
import type {
  CursorOptions,
  CursorPage,
  DataMethodOf,
  DataOf,
  FindOptions,
  NumberedPage,
  PaginateOptions,
  ReadOptions,
} from './find-types.ts';
import type { Loaded, NoRelations, With } from './relations/relation.ts';

/** The finders of `FactoryCore`, as an entity's class has them. */
export interface Finders {
  /** Whether a row has this id. */
  exists<T extends Entity>(this: EntityType<T>, id: IdOf<TableOf<T>>): Promise<boolean>;
  /** How many rows match. */
  countObjects<T extends Entity>(this: EntityType<T>, filter?: Filter<TableOf<T>>): Promise<number>;
  /** The sum of a number column over the rows that match, exact for a decimal or a bigint. Without rows it is zero. */
  sumField<T extends Entity, Column extends NumberColumnOf<TableOf<T>>>(
    this: EntityType<T>,
    field: Column,
    filter?: Filter<TableOf<T>>,
  ): Promise<SumOf<TableOf<T>, Column>>;
  /** The object with this id, or null. */
  getObjectById<T extends Entity, const W extends With<T> = NoRelations>(
    this: EntityType<T>,
    id: IdOf<TableOf<T>>,
    options?: ReadOptions<T, W>,
  ): Promise<Loaded<T, W> | null>;
  /** The object with this id. Without one it throws `row_missing`, which a page or an endpoint answers with 404. */
  requireObjectById<T extends Entity, const W extends With<T> = NoRelations>(
    this: EntityType<T>,
    id: IdOf<TableOf<T>>,
    options?: ReadOptions<T, W>,
  ): Promise<Loaded<T, W>>;
  /** The one object that matches, or null. More than one is an error. */
  getObject<T extends Entity, const W extends With<T> = NoRelations>(
    this: EntityType<T>,
    filter: Filter<TableOf<T>>,
    options?: ReadOptions<T, W>,
  ): Promise<Loaded<T, W> | null>;
  /** The objects that match, in order. */
  getObjects<T extends Entity, const W extends With<T> = NoRelations>(
    this: EntityType<T>,
    options?: FindOptions<T, W>,
  ): Promise<Loaded<T, W>[]>;
  /** The same objects one by one, for `for await`, in constant memory. */
  iterate<T extends Entity, const W extends With<T> = NoRelations>(
    this: EntityType<T>,
    options?: FindOptions<T, W>,
  ): AsyncGenerator<Loaded<T, W>, void, undefined>;
  /** One numbered page of the objects that match, with their total. */
  paginate<T extends Entity, const W extends With<T> = NoRelations>(
    this: EntityType<T>,
    options?: PaginateOptions<T, W>,
  ): Promise<NumberedPage<Loaded<T, W>>>;
  /** The page at a cursor. Rows that come and go meanwhile make no other row repeat or go missing. */
  paginateByCursor<T extends Entity, const W extends With<T> = NoRelations>(
    this: EntityType<T>,
    options?: CursorOptions<T, W>,
  ): Promise<CursorPage<Loaded<T, W>>>;
  /** `getInfo()` of the object with this id, or null. */
  getObjectInfoById<T extends Entity>(this: EntityType<T>, id: IdOf<TableOf<T>>): Promise<DataOf<T, 'getInfo'> | null>;
  /** `getInfo()` of the one object that matches, or null. */
  getObjectInfo<T extends Entity>(
    this: EntityType<T>,
    filter: Filter<TableOf<T>>,
  ): Promise<DataOf<T, 'getInfo'> | null>;
  /** `getInfo()` of each object that matches. */
  getObjectsInfo<T extends Entity>(
    this: EntityType<T>,
    options?: FindOptions<T, With<T>>,
  ): Promise<DataOf<T, 'getInfo'>[]>;
  /** What a method gives for the object with this id, or null. */
  getObjectDataById<T extends Entity, Method extends DataMethodOf<T>>(
    this: EntityType<T>,
    method: Method,
    id: IdOf<TableOf<T>>,
  ): Promise<DataOf<T, Method> | null>;
  /** What a method gives for the one object that matches, or null. */
  getObjectData<T extends Entity, Method extends DataMethodOf<T>>(
    this: EntityType<T>,
    method: Method,
    filter: Filter<TableOf<T>>,
  ): Promise<DataOf<T, Method> | null>;
  /** What a method gives for each object that matches. */
  getObjectsData<T extends Entity, Method extends DataMethodOf<T>>(
    this: EntityType<T>,
    method: Method,
    options?: FindOptions<T, With<T>>,
  ): Promise<DataOf<T, Method>[]>;
}

/** The writes of an entity's class. All of them run its hooks. */
export interface Writers {
  /** Inserts a row, and returns it with its id and defaults. */
  create<T extends Entity>(this: EntityType<T>, values: InputOf<TableOf<T>>): Promise<T>;
  /** Inserts any number of rows, all or none, and returns them in the same order. */
  createMany<T extends Entity>(this: EntityType<T>, rows: readonly InputOf<TableOf<T>>[]): Promise<T[]>;
  /** Updates the row with this unique key, or creates it. Callers that race get one row. */
  upsert<T extends Entity, Key extends keyof InputOf<TableOf<T>>>(
    this: EntityType<T>,
    key: { readonly [Column in Key]: NonNullable<InputOf<TableOf<T>>[Column]> },
    values: Omit<InputOf<TableOf<T>>, NoInfer<Key>>,
  ): Promise<T>;
  /** Updates the rows that match, and returns how many did. For every row, say `'all'`: an empty filter is an error. */
  updateMany<T extends Entity>(
    this: EntityType<T>,
    filter: Filter<TableOf<T>> | 'all',
    values: Partial<InputOf<TableOf<T>>>,
  ): Promise<number>;
  /** Deletes the rows that match, and returns how many did. For every row, say `'all'`: an empty filter is an error. */
  deleteMany<T extends Entity>(this: EntityType<T>, filter: Filter<TableOf<T>> | 'all'): Promise<number>;
}
