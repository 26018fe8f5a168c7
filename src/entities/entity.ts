import type { ColumnOf, InputOf, RowOf, TableName } from '../database/index.ts';
import { checkOptions, KeelsonError } from '../kernel/index.ts';
import { deleteObjects, updateObjects } from './change-objects.ts';
import { createObjects, upsertObject } from './create-objects.ts';
import { DataCore } from './data-core.ts';
import { classOf, SOURCE } from './entity-object.ts';
import type { Finders, Writers } from './entity-statics.ts';
import { FactoryCore } from './factory-core.ts';
import { Source } from './rows/source.ts';

/** The class that `entity()` returns, to be extended. */
export interface EntityClass<Name extends TableName, Field extends ColumnOf<Name>, Hidden extends string = never>
  extends Finders,
    Writers {
  /** An object made with `new` has no row. Use a finder, or `create`. */
  new (): DataCore<Name, Field, Hidden> & Readonly<Pick<RowOf<Name>, Field>>;
  /** The table that holds the rows. */
  readonly tableName: Name;
  /** As declared: undefined when an object holds every column. */
  readonly baseFields: readonly Field[] | undefined;
  /** Hook: may alter `values`, or throw to refuse them. */
  beforeCreate?(values: InputOf<Name>): unknown;
}

interface EntityOptions<Field, Hidden> {
  /** The columns that an object holds besides its id. Without it, all. */
  readonly baseFields?: readonly Field[];
  /** Columns that your code can read, and that stay out of JSON and logs. */
  readonly hidden?: readonly Hidden[];
}

type Operation = (type: never, ...rest: never[]) => unknown;

/** Each takes the app's class first. A class has it as a static method, of which that class is `this`. */
const OPERATIONS: Record<keyof Writers, Operation> = {
  create: async (type, values) => (await createObjects(type, [values]))[0],
  createMany: createObjects,
  upsert: upsertObject,
  updateMany: updateObjects,
  deleteMany: deleteObjects,
};

abstract class Entity extends DataCore {}

const factory = new FactoryCore();
const finders = Object.getOwnPropertyNames(FactoryCore.prototype).filter((name) => name !== 'constructor');
for (const name of [...finders, ...Object.keys(OPERATIONS)]) {
  const operation: Operation = OPERATIONS[name as keyof Writers] ?? factory[name as keyof Finders].bind(factory);
  Object.defineProperty(Entity, name, {
    value(this: unknown, ...rest: never[]) {
      return operation(classOf(this) as never, ...rest);
    },
    writable: true,
    configurable: true,
  });
}

const isNames = (list: unknown): boolean => Array.isArray(list) && list.every((name) => typeof name === 'string');

/** The base class for the rows of a table that has an `id` column. */
export function entity<
  Name extends TableName,
  const Field extends ColumnOf<Name> = ColumnOf<Name>,
  const Hidden extends Exclude<ColumnOf<Name>, 'id'> = never,
>(table: Name, options: EntityOptions<Field, Hidden> = {}): EntityClass<Name, Field | ('id' & ColumnOf<Name>), Hidden> {
  checkOptions('entity()', options, ['baseFields', 'hidden']);
  const { baseFields, hidden = [] } = options;
  if (typeof table !== 'string' || !isNames(baseFields ?? []) || !isNames(hidden)) {
    throw new KeelsonError('declaration_invalid', "Declare an entity as entity('notes', { baseFields: ['title'] }).");
  }

  class TableEntity extends Entity {
    static readonly tableName = table;
    static readonly baseFields = baseFields;
    static readonly [SOURCE] = new Source({ table, baseFields, hidden });
  }
  return TableEntity as never;
}
