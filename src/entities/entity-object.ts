import type { Row, TableName } from '../database/index.ts';
import { isOnTrail, KeelsonError, onTrail } from '../kernel/index.ts';
import type { Values } from './rows/given-values.ts';
import { keyText } from './rows/read-batcher.ts';
import type { Source } from './rows/source.ts';
import type { TableView } from './rows/table-view.ts';

/** Carries an entity's table and fields for the compiler. No object has it. */
export declare const SHAPE: unique symbol;
export const SOURCE = Symbol('source');

/** An object of any entity, to the compiler. */
export interface Entity {
  readonly [SHAPE]: { readonly table: TableName; readonly visible: string; readonly hidden: string };
}

export type EntityType<T extends Entity = Entity> = new () => T;
export type TableOf<T extends Entity> = T[typeof SHAPE]['table'];
export type HiddenOf<T extends Entity> = T[typeof SHAPE]['hidden'];

/** An object of any entity, to the code in this folder. */
export interface EntityObject extends StoredObject, Row {
  fillComplexFields?(): unknown;
  afterCreate?(): unknown;
  beforeUpdate?(changes: Values): unknown;
  afterUpdate?(previous: Values): unknown;
  beforeDelete?(): unknown;
  afterDelete?(): unknown;
  relations?(): Record<string, unknown>;
}

export interface ObjectClass {
  new (): EntityObject;
  readonly [SOURCE]: Source;
  beforeCreate?(values: Values): unknown;
}

export function classOf(type: unknown): ObjectClass {
  if (typeof type === 'function' && SOURCE in type) return type as unknown as ObjectClass;
  const message = `Expected a class that extends entity('table'), and got ${typeof type === 'function' ? type.name : String(type)}.`;
  throw new KeelsonError('declaration_invalid', message);
}

const hasNoRow = ({ constructor: { name } }: object): KeelsonError =>
  new KeelsonError(
    'query_invalid',
    `An object made with "new" has no row. Use ${name}.getObjectById() or ${name}.create().`,
  );

/** Knows which of its properties are columns. */
export class StoredObject {
  #table: TableView | undefined;

  /** @internal Apps run without a type check, and `new Person(5)` would give an object whose fields are all undefined. */
  constructor(id?: never) {
    if (id !== undefined) throw hasNoRow(this);
  }

  /** @internal */
  static tableOf(object: StoredObject): TableView {
    if (object.#table) return object.#table;
    throw hasNoRow(object);
  }

  /** @internal */
  static assign(object: EntityObject, table: TableView, row: Row): EntityObject {
    if (object.#table !== table) {
      requireFreeNames(object, table);
      // What is not enumerable stays out of JSON, of a spread and of a log line.
      for (const name of table.hiddenFields) Object.defineProperty(object, name, { writable: true, enumerable: false });
      object.#table = table;
    }
    return Object.assign(object, row);
  }
}

const checked = new WeakMap<TableView, unknown>();

function requireFreeNames(object: EntityObject, table: TableView): void {
  const prototype = Object.getPrototypeOf(object);
  if (checked.get(table) === prototype) return;
  const taken = table.fields.find((name) => name in prototype);
  if (taken === undefined) return void checked.set(table, prototype);
  const message = `The column ${table.name}.${taken} would hide a method or getter of ${prototype.constructor.name}. List baseFields without it, and read it with getField('${taken}').`;
  throw new KeelsonError('declaration_invalid', message);
}

export async function fill(object: EntityObject): Promise<void> {
  const [type, id] = [object.constructor, keyText(object.id)];
  if (isOnTrail(type, id)) {
    const message = `fillComplexFields() of ${type.name} ${id} leads to loading that object again. Load one side of the relation only when it is needed.`;
    throw new KeelsonError('endless_loop', message);
  }
  await onTrail(type, id, () => object.fillComplexFields?.());
}

/** Objects for rows. They are filled side by side, so that what they read is batched. */
export function toObjects(
  type: ObjectClass,
  table: TableView,
  rows: readonly Row[],
): EntityObject[] | Promise<EntityObject[]> {
  const objects = rows.map((row) => StoredObject.assign(new type(), table, row));
  return objects[0]?.fillComplexFields ? Promise.all(objects.map(fill)).then(() => objects) : objects;
}

/** Objects for the rows that `read` gives. That may run twice, so the app's hooks run only after it. */
export async function objectsFrom(
  type: ObjectClass,
  read: (table: TableView) => Promise<readonly Row[]>,
): Promise<EntityObject[]> {
  let view: TableView | undefined;
  const rows = await type[SOURCE].use((table) => {
    view = table;
    return read(table);
  });
  return toObjects(type, view as TableView, rows);
}
