// A second, naive account of what actions do to tables and rows, for the property test to hold the real one against.
import { addColumn, insert, key, modify, table, trigger } from './migrations.ts';

const TYPES = [
  { field: { type: 'int' }, sample: (n) => n, empty: 0, wider: { type: 'double' } },
  { field: { type: 'smallint' }, sample: (n) => -n, empty: 0, wider: { type: 'int' } },
  { field: { type: 'varchar', size: 9 }, sample: (n) => `it's ${n}`, empty: '', wider: { type: 'text' } },
  {
    field: { type: 'decimal', size: '20,2' },
    sample: (n) => `12345678901234${n}.50`,
    empty: '0.00',
    wider: { type: 'decimal', size: '22,2' },
  },
  {
    field: { type: 'decimal', size: '6,2' },
    sample: (n) => `${n}.10`,
    empty: '0.00',
    wider: { type: 'decimal', size: '18,2' },
  },
  { field: { type: 'boolean' }, sample: (n) => n % 2 === 0, empty: false, repeats: true },
  {
    field: { type: 'enum', values: ['a', 'b'] },
    sample: () => 'b',
    empty: 'a',
    wider: { type: 'enum', values: ['c', 'a', 'b'] },
    repeats: true,
  },
  { field: { type: 'datetime' }, sample: (n) => new Date(n * 1001) },
  { field: { type: 'json' }, sample: (n) => ({ n }), repeats: true },
];

export class ActionModel {
  tables = [];
  #count = 0;

  #name = (prefix) => `${prefix}${++this.#count}`;

  #column(type, variant) {
    const mayBeRequired = variant % 3 === 2 && type.empty !== undefined;
    const options = mayBeRequired ? {} : variant % 3 === 1 ? { default: type.sample(1) } : { null: true };
    return {
      type,
      field: { name: this.#name('c'), ...type.field, ...options },
      initial: options.null ? null : (options.default ?? type.empty),
    };
  }

  #row(target) {
    const id = ++this.#count;
    const cells = new Map(
      target.columns.map((column) => [
        column,
        column.parent ? (column.parent.rows[0]?.id ?? null) : column.type.sample(id),
      ]),
    );
    target.rows.push({ id, cells });
    return insert(target.name, {
      id,
      ...Object.fromEntries([...cells].map(([column, value]) => [column.field.name, value])),
    });
  }

  #add(target, column) {
    target.columns.push(column);
    for (const { cells } of target.rows) cells.set(column, column.initial);
    return addColumn(target.name, column.field);
  }

  /** The actions that make a table with three columns and two rows. */
  createTable(choice) {
    const columns = [0, 1, 2].map((place) => this.#column(TYPES[(choice + place) % TYPES.length], choice + place));
    const created = { name: this.#name('t'), columns, rows: [], indexes: [], triggers: [] };
    this.tables.push(created);
    return [
      table(
        created.name,
        columns.map(({ field }) => field),
      ),
      this.#row(created),
      this.#row(created),
    ];
  }

  /** The actions for one random choice, or none where it makes no sense in the present state. */
  step([operation, a, b, c]) {
    const target = this.tables[a % this.tables.length];
    const other = this.tables[c % this.tables.length];
    const column = target.columns[b % target.columns.length];
    const [table_name, name] = [target.name, column?.field.name];
    const isFree = column && !target.triggers.some((item) => item.column === column);
    const isIndexable = column && !column.parent && !/text|json/.test(column.field.type);
    const operations = [
      () => this.createTable(b),
      () => this.#row(target),
      () => this.#add(target, this.#column(TYPES[b % TYPES.length], c)),
      () => {
        other.isParent = true;
        const field = key(this.#name('k'), other.name, { null: true, on_delete: b % 2 ? 'CASCADE' : 'SET NULL' });
        return [
          this.#add(target, { field, parent: other, initial: null, constraint: `foreign_${table_name}_${field.name}` }),
          this.#row(target),
        ];
      },
      () => {
        const keyed = target.columns.find(({ constraint }) => constraint);
        if (!keyed) return undefined;
        const constraint_name = keyed.constraint;
        if (c % 2)
          return {
            type: 'modify_foreign_key',
            table_name,
            constraint_name,
            column: keyed.field.name,
            foreign_table: keyed.parent.name,
            on_delete: 'CASCADE',
          };
        keyed.constraint = undefined;
        return { type: 'drop_foreign_key', table_name, constraint_name };
      },
      () => {
        if (!isFree || (column.isUnique && !column.field.null)) return undefined;
        target.columns = target.columns.filter((item) => item !== column);
        target.indexes = target.indexes.filter((index) => index.column !== column);
        return { type: 'drop_column', table_name, name };
      },
      () => {
        if (!isFree) return undefined;
        column.field = { ...column.field, name: this.#name('r') };
        return { type: 'rename_column', table_name, name, new_name: column.field.name };
      },
      () => {
        if (!column || column.parent) return undefined;
        const wider = c % 2 && !target.indexes.some((index) => index.column === column) ? column.type.wider : undefined;
        column.field = { ...column.field, ...(wider ? { size: undefined, ...wider } : { null: true }) };
        return modify(table_name, column.field);
      },
      () => {
        if (!isIndexable) return undefined;
        const values = target.rows.map(({ cells }) => JSON.stringify(cells.get(column)));
        const unique = c % 2 && !column.type.repeats && new Set(values).size === values.length;
        column.isUnique ||= unique;
        target.indexes.push({ name: this.#name('i'), column });
        return {
          type: 'add_constraint',
          table_name,
          constraint: { type: unique ? 'unique' : 'index', name: target.indexes.at(-1).name, values: [name] },
        };
      },
      () => target.indexes.length > 0 && { type: 'drop_constraint', table_name, name: target.indexes.shift().name },
      () => {
        if (!column) return undefined;
        target.triggers.push({ name: this.#name('g'), column });
        return trigger(table_name, target.triggers.at(-1).name, 'BEFORE UPDATE', `SET NEW.${name} = OLD.${name}`);
      },
      () => target.triggers.length > 0 && { type: 'drop_trigger', name: target.triggers.shift().name },
      () => {
        target.name = this.#name('n');
        return { type: 'rename_table', table_name, new_name: target.name };
      },
      () => {
        if (target.isParent || this.tables.length === 1) return undefined;
        this.tables = this.tables.filter((item) => item !== target);
        return { type: 'drop_table', table_name };
      },
    ];
    return [operations[operation % operations.length]() || []].flat();
  }

  /** Each table's rows, as a query would return them. */
  data() {
    const rowsOf = ({ rows, columns }) =>
      rows.map(({ id, cells }) => ({
        id,
        ...Object.fromEntries(columns.map((column) => [column.field.name, cells.get(column)])),
      }));
    return Object.fromEntries(this.tables.map((item) => [item.name, rowsOf(item)]));
  }

  /** Returns a function for later: what is left of the present data, in the tables and columns that are never dropped. */
  remember() {
    const [data, tables] = [
      this.data(),
      this.tables.map((item) => [item, item.name, item.columns.map((column) => [column, column.field.name])]),
    ];
    const survivors = (item, name, columns) => {
      const kept = ['id', ...columns.filter(([column]) => item.columns.includes(column)).map(([, field]) => field)];
      return this.tables.includes(item)
        ? data[name].map((row) => Object.fromEntries(kept.map((field) => [field, row[field]])))
        : [];
    };
    return () => Object.fromEntries(tables.map(([item, name, columns]) => [name, survivors(item, name, columns)]));
  }
}
