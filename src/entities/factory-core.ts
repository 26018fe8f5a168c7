import { DatabaseError } from '../database/index.ts';
import { DataCore } from './data-core.ts';
import { classOf, type Entity, type EntityType, type ObjectClass, SOURCE, type TableOf } from './entity-object.ts';
import type { Filter, IdOf, NumberColumnOf, SumOf } from './filter-types.ts';
import { findById, findObject, findObjects, hasObject, iterateObjects } from './find-objects.ts';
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
import { paginate, paginateByCursor } from './paginate.ts';
import type { Loaded, NoRelations, With } from './relations/relation.ts';
import { countRows } from './rows/select-rows.ts';
import { sumRows } from './rows/sum-rows.ts';

const READS_ONLY = /^(?:getInfo|getBaseFields|toJSON)$/;
const HOOK = /^(?:relations|fillComplexFields|(?:before|after)(?:Create|Update|Delete))$/;

/** The name may come from a request, and must then not be `delete`. */
function dataMethod(type: ObjectClass, name: string): (object: unknown) => unknown {
  const isOwn = typeof name === 'string' && !(name in DataCore.prototype) && !HOOK.test(name);
  const method = (isOwn || READS_ONLY.test(name)) && typeof new type()[name] === 'function';
  if (method) return (object) => (object as Record<string, (() => unknown) | undefined> | null)?.[name]?.() ?? null;
  throw new DatabaseError('query_invalid', `${type.name} has no data method "${String(name).slice(0, 80)}".`);
}

/** The finders of every entity as a service, which a class can have injected and a test can replace. */
export class FactoryCore {
  /** Whether a row has this id. */
  async exists<T extends Entity>(type: EntityType<T>, id: IdOf<TableOf<T>>): Promise<boolean> {
    return hasObject(classOf(type), id);
  }

  /** How many rows match. */
  async countObjects<T extends Entity>(type: EntityType<T>, filter?: Filter<TableOf<T>>): Promise<number> {
    return classOf(type)[SOURCE].use((table) => countRows(table, filter === undefined ? {} : filter));
  }

  /** The sum of a number column over the rows that match, exact for a decimal or a bigint. Without rows it is zero. */
  async sumField<T extends Entity, Column extends NumberColumnOf<TableOf<T>>>(
    type: EntityType<T>,
    field: Column,
    filter?: Filter<TableOf<T>>,
  ): Promise<SumOf<TableOf<T>, Column>> {
    return classOf(type)[SOURCE].use((table) => sumRows(table, field, filter === undefined ? {} : filter)) as never;
  }

  /** The object with this id, or null. */
  getObjectById<T extends Entity, const W extends With<T> = NoRelations>(
    type: EntityType<T>,
    id: IdOf<TableOf<T>>,
    options?: ReadOptions<T, W>,
  ): Promise<Loaded<T, W> | null> {
    return findById(classOf(type), id, options) as never;
  }

  /** The object with this id. Without one it throws `row_missing`, which a page or an endpoint answers with 404. */
  async requireObjectById<T extends Entity, const W extends With<T> = NoRelations>(
    type: EntityType<T>,
    id: IdOf<TableOf<T>>,
    options?: ReadOptions<T, W>,
  ): Promise<Loaded<T, W>> {
    const object = await this.getObjectById(type, id, options);
    if (object) return object;
    throw new DatabaseError('row_missing', `There is no ${classOf(type).name} with the id ${String(id).slice(0, 80)}.`);
  }

  /** The one object that matches, or null. More than one is an error. */
  getObject<T extends Entity, const W extends With<T> = NoRelations>(
    type: EntityType<T>,
    filter: Filter<TableOf<T>>,
    options?: ReadOptions<T, W>,
  ): Promise<Loaded<T, W> | null> {
    return findObject(classOf(type), filter, options) as never;
  }

  /** The objects that match, in order. */
  getObjects<T extends Entity, const W extends With<T> = NoRelations>(
    type: EntityType<T>,
    options?: FindOptions<T, W>,
  ): Promise<Loaded<T, W>[]> {
    return findObjects(classOf(type), options) as never;
  }

  /** The same objects one by one, for `for await`, in constant memory. */
  iterate<T extends Entity, const W extends With<T> = NoRelations>(
    type: EntityType<T>,
    options?: FindOptions<T, W>,
  ): AsyncGenerator<Loaded<T, W>, void, undefined> {
    return iterateObjects(classOf(type), options) as never;
  }

  /** One numbered page of the objects that match, with their total. */
  paginate<T extends Entity, const W extends With<T> = NoRelations>(
    type: EntityType<T>,
    options?: PaginateOptions<T, W>,
  ): Promise<NumberedPage<Loaded<T, W>>> {
    return paginate(classOf(type), options) as never;
  }

  /** The page at a cursor. Rows that come and go meanwhile make no other row repeat or go missing. */
  paginateByCursor<T extends Entity, const W extends With<T> = NoRelations>(
    type: EntityType<T>,
    options?: CursorOptions<T, W>,
  ): Promise<CursorPage<Loaded<T, W>>> {
    return paginateByCursor(classOf(type), options) as never;
  }

  /** `getInfo()` of the object with this id, or null. */
  getObjectInfoById<T extends Entity>(type: EntityType<T>, id: IdOf<TableOf<T>>): Promise<DataOf<T, 'getInfo'> | null> {
    return this.getObjectDataById(type, 'getInfo' as never, id);
  }

  /** `getInfo()` of the one object that matches, or null. */
  getObjectInfo<T extends Entity>(
    type: EntityType<T>,
    filter: Filter<TableOf<T>>,
  ): Promise<DataOf<T, 'getInfo'> | null> {
    return this.getObjectData(type, 'getInfo' as never, filter);
  }

  /** `getInfo()` of each object that matches. */
  getObjectsInfo<T extends Entity>(
    type: EntityType<T>,
    options?: FindOptions<T, With<T>>,
  ): Promise<DataOf<T, 'getInfo'>[]> {
    return this.getObjectsData(type, 'getInfo' as never, options);
  }

  /** What a method gives for the object with this id, or null. */
  async getObjectDataById<T extends Entity, Method extends DataMethodOf<T>>(
    type: EntityType<T>,
    method: Method,
    id: IdOf<TableOf<T>>,
  ): Promise<DataOf<T, Method> | null> {
    return dataMethod(classOf(type), method)(await this.getObjectById(type, id)) as never;
  }

  /** What a method gives for the one object that matches, or null. */
  async getObjectData<T extends Entity, Method extends DataMethodOf<T>>(
    type: EntityType<T>,
    method: Method,
    filter: Filter<TableOf<T>>,
  ): Promise<DataOf<T, Method> | null> {
    return dataMethod(classOf(type), method)(await this.getObject(type, filter)) as never;
  }

  /** What a method gives for each object that matches. */
  async getObjectsData<T extends Entity, Method extends DataMethodOf<T>>(
    type: EntityType<T>,
    method: Method,
    options?: FindOptions<T, With<T>>,
  ): Promise<DataOf<T, Method>[]> {
    const dataOf = dataMethod(classOf(type), method);
    return Promise.all((await this.getObjects(type, options)).map(async (object) => dataOf(object))) as never;
  }
}
