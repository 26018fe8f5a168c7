import type { Row } from '../database/index.ts';
import { checkOptions, KeelsonError } from '../kernel/index.ts';
import { TableGateway } from './table-gateway.ts';
import type { ColumnOf, Filter, FindOptions, IdOf, InputOf, NumberColumnOf, RowOf, TableName } from './types.ts';

/** What every object of an entity can do. */
export interface EntityMethods<Name extends TableName> {
  /** Saves these columns, and reloads the object. One that is `undefined` stays as it is. */
  update(values: Partial<InputOf<Name>>): Promise<void>;
  /** Adds to a number in the database itself, so that no parallel change is lost, and reloads the object. */
  increaseField(field: NumberColumnOf<Name>, amount?: number | bigint | string): Promise<void>;
  /** Deletes the row. */
  delete(): Promise<void>;
}

type Subclass<Instance> = new () => Instance;

/** The class that `entity()` returns, to be extended. */
export interface EntityClass<Name extends TableName, Field extends ColumnOf<Name>> {
  new (): Readonly<Pick<RowOf<Name>, Field | ('id' & ColumnOf<Name>)>> & EntityMethods<Name>;
  /** Inserts a row, and returns it with its id and defaults. */
  create<Instance>(this: Subclass<Instance>, values: InputOf<Name>): Promise<Instance>;
  /** The row with this id, or null. */
  getObjectById<Instance>(this: Subclass<Instance>, id: IdOf<Name>): Promise<Instance | null>;
  /** The rows that match, in order. */
  getObjects<Instance>(this: Subclass<Instance>, options?: FindOptions<Name>): Promise<Instance[]>;
  /** How many rows match. */
  countObjects(filter?: Filter<Name>): Promise<number>;
}

/**
 * The base class for the rows of a table that has an `id` column. Each object holds `id` and the `baseFields`, or
 * every column when none are named.
 */
export function entity<Name extends TableName, const Field extends ColumnOf<Name> = ColumnOf<Name>>(
  table: Name,
  options: { readonly baseFields?: readonly Field[] } = {},
): EntityClass<Name, Field> {
  checkOptions('entity()', options, ['baseFields']);
  if (typeof table !== 'string' || !Array.isArray(options.baseFields ?? [])) {
    throw new KeelsonError('declaration_invalid', "Declare an entity as entity('notes', { baseFields: ['title'] }).");
  }
  const gateway = new TableGateway(table, options.baseFields);
  const build = (type: Subclass<object>, row: Row): object => Object.assign(new type(), row);

  // biome-ignore-start lint/complexity/noThisInStatic: `this` is the app's subclass, whose objects are wanted
  class Entity {
    declare readonly id: unknown;

    static async create(values: unknown): Promise<object> {
      return build(this, await gateway.insert(values));
    }

    static async getObjectById(id: unknown): Promise<object | null> {
      const row = await gateway.byId(id);
      return row ? build(this, row) : null;
    }

    static async getObjects(find = {}): Promise<object[]> {
      return (await gateway.find(find)).map((row) => build(this, row));
    }

    static countObjects(filter = {}): Promise<number> {
      return gateway.count(filter);
    }

    async update(values: unknown): Promise<void> {
      Object.assign(this, await gateway.update(this.id, values));
    }

    async increaseField(field: string, amount: unknown = 1): Promise<void> {
      Object.assign(this, await gateway.increase(this.id, field, amount));
    }

    delete(): Promise<void> {
      return gateway.delete(this.id);
    }
  }
  // biome-ignore-end lint/complexity/noThisInStatic: see above

  return Entity as unknown as EntityClass<Name, Field>;
}
