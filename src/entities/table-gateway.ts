import { isDeepStrictEqual } from 'node:util';
import {
  type Columns,
  DatabaseError,
  Engine,
  fitValue,
  InvalidValueError,
  KINDS,
  type Parameter,
  type Row,
  TableCatalog,
} from '../database/index.ts';
import { checkOptions, codeOf, inject, isPlainObject } from '../kernel/index.ts';
import { orderSql, rangeSql, whereSql } from './filter-sql.ts';
import { TableView } from './table-view.ts';

interface Find {
  filter?: unknown;
  order?: unknown;
  offset?: number;
  limit?: number;
}

/** The SQL behind one entity class. It works on plain rows, in whichever app is current. */
export class TableGateway {
  readonly #name: string;
  readonly #baseFields: readonly string[] | undefined;
  readonly #views = new WeakMap<Columns, TableView>();

  constructor(name: string, baseFields: readonly string[] | undefined) {
    this.#name = name;
    this.#baseFields = baseFields;
  }

  byId(id: unknown): Promise<Row | undefined> {
    return this.#use(async (table, engine) => {
      if (id === undefined) throw new DatabaseError('query_invalid', `The id to find in ${table.name} is undefined.`);
      if (id === null || 'problem' in fitValue(table.id, id)) return undefined;
      return select(table, engine, id);
    });
  }

  find(options: Find): Promise<Row[]> {
    return this.#use((table, engine) => {
      checkOptions('getObjects()', options, ['filter', 'order', 'offset', 'limit']);
      const { filter = {}, order = {}, offset = 0, limit = -1 } = options;
      const parameters: Parameter[] = [];
      const clauses =
        whereSql(table, filter, parameters) + orderSql(table, order) + rangeSql(offset, limit, parameters);
      return engine.query(`select ${table.selection} from ${table.quoted}${clauses}`, parameters);
    });
  }

  count(filter: unknown): Promise<number> {
    return this.#use(async (table, engine) => {
      const parameters: Parameter[] = [];
      const sql = `select count(*) as total from ${table.quoted}${whereSql(table, filter, parameters)}`;
      return Number((await engine.query(sql, parameters))[0]?.total);
    });
  }

  insert(values: unknown): Promise<Row> {
    return this.#use(async (table, engine) => {
      const given = givenValues(table, values);
      for (const { name, nullable, default: fallback, autoIncrement, generated } of table.columns.values()) {
        if (nullable || fallback || autoIncrement || generated || given.has(name)) continue;
        throw new DatabaseError('query_invalid', `${table.name}.${name} must be given.`);
      }
      // MySQL would take 0 as a request for the next id.
      if (table.id.autoIncrement && Number(given.get('id')) === 0)
        throw new InvalidValueError(table.name, 'id', 'must not be 0');
      const { returning, defaultValues } = table.dialect;
      const names = [...given.keys()].map((name) => table.quote(name));
      const body = given.size > 0 ? `(${names.join(', ')}) values (${names.map(() => '?').join(', ')})` : defaultValues;
      const back = { row: ` returning ${table.selection}`, key: ` returning ${table.quote('id')}`, nothing: '' };
      const sql = `insert into ${table.quoted} ${body}${back[returning]}`;
      const { rows, insertId } = await engine.run(sql, [...given.values()]);
      if (given.has('id') && table.id.autoIncrement) await table.dialect.advanceId?.(engine.query, table.name, 'id');
      const id = rows[0]?.id ?? (table.id.autoIncrement ? insertId : given.get('id'));
      return found(table, id, returning === 'row' ? rows[0] : await select(table, engine, id));
    });
  }

  update(id: unknown, values: unknown): Promise<Row> {
    return this.#use(async (table, engine) => {
      const given = givenValues(table, values);
      if (given.has('id') && given.get('id') !== table.parameter(table.id, id)) {
        throw new InvalidValueError(table.name, 'id', 'cannot be changed');
      }
      given.delete('id');
      if (given.size === 0) return found(table, id, await select(table, engine, id));
      const assignments = [...given.keys()].map((name) => `${table.quote(name)} = ?`).join(', ');
      return change(table, engine, id, assignments, [...given.values()]);
    });
  }

  increase(id: unknown, name: string, amount: unknown): Promise<Row> {
    return this.#use((table, engine) => {
      const column = table.column(name);
      if (!/integer|decimal|double/.test(KINDS[column.type])) {
        throw new DatabaseError('query_invalid', `${table.name}.${name} does not hold a number.`);
      }
      if (name === 'id') throw new InvalidValueError(table.name, 'id', 'cannot be changed');
      const step = table.parameter({ ...column, unsigned: false, nullable: false }, amount);
      return change(table, engine, id, `${table.quote(name)} = ${table.dialect.add(column)}`, [step]);
    });
  }

  delete(id: unknown): Promise<void> {
    return this.#use(async (table, engine) => {
      await engine.run(`delete from ${table.quoted} where ${table.quote('id')} = ?`, [table.parameter(table.id, id)]);
    });
  }

  async #use<T>(work: (table: TableView, engine: Engine) => Promise<T>): Promise<T> {
    const [engine, catalog] = [inject(Engine), inject(TableCatalog)];
    const known = catalog.known(this.#name);
    try {
      if (known) return await work(this.#view(known, engine), engine);
    } catch (error) {
      // Another process may have changed the table since it was read. None of these errors has changed anything.
      const mayBeStale =
        error instanceof InvalidValueError
          ? !catalog.isFresh(this.#name)
          : /^(?:schema_mismatch|query_failed)$/.test(codeOf(error) ?? '');
      if (!mayBeStale) throw error;
      if (codeOf(error) === 'query_failed' && engine.inTransaction) {
        catalog.forget();
        throw error;
      }
      if (isDeepStrictEqual(await catalog.read(this.#name), known)) throw error;
    }
    return work(this.#view(catalog.known(this.#name) ?? (await catalog.read(this.#name)), engine), engine);
  }

  #view(columns: Columns, { dialect }: Engine): TableView {
    let view = this.#views.get(columns);
    if (!view) {
      view = new TableView(this.#name, this.#baseFields, columns, dialect);
      this.#views.set(columns, view);
    }
    return view;
  }
}

function givenValues(table: TableView, values: unknown): Map<string, Parameter> {
  if (!isPlainObject(values)) throw new DatabaseError('query_invalid', 'Give an object of columns and values.');
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  return new Map(entries.map(([name, value]) => [name, table.parameter(table.column(name), value)]));
}

async function select(table: TableView, engine: Engine, id: unknown): Promise<Row | undefined> {
  const sql = `select ${table.selection} from ${table.quoted} where ${table.quote('id')} = ?`;
  return (await engine.run(sql, [table.parameter(table.id, id)])).rows[0];
}

async function change(
  table: TableView,
  engine: Engine,
  id: unknown,
  assignments: string,
  values: Parameter[],
): Promise<Row> {
  const sql = `update ${table.quoted} set ${assignments} where ${table.quote('id')} = ?`;
  const parameters = [...values, table.parameter(table.id, id)];
  if (table.dialect.returning === 'row') {
    return found(table, id, (await engine.run(`${sql} returning ${table.selection}`, parameters)).rows[0]);
  }
  // Or the object could show what a parallel change made of the row, and two callers get one number.
  return found(
    table,
    id,
    await engine.together(() => engine.run(sql, parameters).then(() => select(table, engine, id))),
  );
}

function found(table: TableView, id: unknown, row: Row | undefined): Row {
  if (row) return row;
  throw new DatabaseError('row_missing', `The row with id ${String(id)} is no longer in ${table.name}.`);
}
