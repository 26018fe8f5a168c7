import type { Action } from './actions/action.ts';
import type { Field } from './field.ts';

type CreateTable = Extract<Action, { type: 'create_table' }>;
type FieldOptions = Pick<Field, 'null' | 'default'>;
type KeyOptions = Pick<Field, 'null' | 'default' | 'foreign_field' | 'on_delete' | 'on_update'>;

/** Writes a `create_table` action call by call. Put it in `actions` as it is. */
export class TableBuilder {
  #action: CreateTable;

  /** @internal */
  constructor(name: string) {
    this.#action = { type: 'create_table', table_name: name, fields: [], constraints: [] };
  }

  /** A column of any type. */
  addField(field: Field): this {
    return this.#with({ fields: [...this.#action.fields, field] });
  }

  /** An integer that counts up, and is the primary key in place of `id`. */
  addSerial(name: string): this {
    return this.addField({ name, type: 'serial' });
  }

  /** A varchar of `size` characters, or without a size a text. */
  addString(name: string, size?: number, options?: FieldOptions): this {
    return this.addField({ name, ...(size === undefined ? { type: 'text' } : { type: 'varchar', size }), ...options });
  }

  /** A 32-bit integer. */
  addInt(name: string, options?: FieldOptions): this {
    return this.addField({ name, type: 'int', ...options });
  }

  /** An exact number of `digits` digits, of which `scale` follow the point. */
  addDecimal(name: string, digits: number, scale: number, options?: FieldOptions): this {
    return this.addField({ name, type: 'decimal', size: `${digits},${scale}`, ...options });
  }

  /** A boolean. */
  addBool(name: string, options?: FieldOptions): this {
    return this.addField({ name, type: 'boolean', ...options });
  }

  /** An instant. */
  addDateTime(name: string, options?: FieldOptions): this {
    return this.addField({ name, type: 'datetime', ...options });
  }

  /** A JSON value. */
  addJson(name: string, options?: FieldOptions): this {
    return this.addField({ name, type: 'json', ...options });
  }

  /** One of `values`. */
  addEnum(name: string, values: readonly string[], options?: FieldOptions): this {
    return this.addField({ name, type: 'enum', values, ...options });
  }

  /** An integer that refers to a row of another table. */
  addForeignKey(name: string, foreignTable: string, options?: KeyOptions): this {
    return this.addField({ name, type: 'foreign_key', foreign_table: foreignTable, ...options });
  }

  /** The key's columns, in place of `id`. */
  primaryKey(...columns: string[]): this {
    return this.#with({ primary_key: columns });
  }

  /** No two rows may agree in all of these columns. */
  unique(...columns: string[]): this {
    return this.#constrain('unique', columns);
  }

  /** An index on these columns. */
  index(...columns: string[]): this {
    return this.#constrain('index', columns);
  }

  /** The action that the calls so far stand for. */
  toAction(): CreateTable {
    return this.#action;
  }

  #constrain(type: 'unique' | 'index', values: string[]): this {
    return this.#with({ constraints: [...(this.#action.constraints ?? []), { type, values }] });
  }

  #with(parts: Partial<CreateTable>): this {
    this.#action = { ...this.#action, ...parts };
    return this;
  }
}

/** Starts a `create_table` action: `createTable('tags').addString('name', 32).unique('name')`. */
export function createTable(name: string): TableBuilder {
  return new TableBuilder(name);
}
