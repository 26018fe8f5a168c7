import {
  type Column,
  columnParameter,
  DatabaseError,
  type Dialect,
  type Engine,
  encodeValue,
  fitValue,
  KINDS,
  type LiveTable,
  type Parameter,
  requireFresh,
  UnknownColumnError,
} from '../../database/index.ts';
import { didYouMean, type ErrorCode } from '../../kernel/index.ts';

/** What an entity says about its table. */
export interface Declaration {
  readonly table: string;
  readonly baseFields?: readonly string[] | undefined;
  readonly hidden: readonly string[];
}

const LONGEST_QUOTED_NAME = 80;

/** A live table, which checks names and values, and quotes for the dialect. */
export class CheckedTable {
  readonly name: string;
  readonly engine: Engine;
  readonly dialect: Dialect;
  readonly live: LiveTable;
  readonly quoted: string;
  readonly #quoted = new Map<string, string>();

  constructor(name: string, live: LiveTable, engine: Engine) {
    this.name = name;
    this.live = live;
    this.engine = engine;
    this.dialect = engine.dialect;
    this.quoted = this.dialect.quote(name);
  }

  /** @param code What an unknown name is taken for: the app's own mistake, unless it may come from a request. */
  column(name: string, code: ErrorCode = 'schema_mismatch'): Column {
    const column = this.live.columns.get(name);
    if (column) return column;
    const shown = String(name).slice(0, LONGEST_QUOTED_NAME);
    const hint = didYouMean(shown, this.live.columns.keys());
    throw new UnknownColumnError(code, `The table "${this.name}" has no column "${shown}".${hint}`);
  }

  numberColumn(name: string): Column {
    const column = this.column(name);
    if (/^(?:integer|decimal|double)$/.test(KINDS[column.type])) return column;
    throw new DatabaseError('query_invalid', `${this.name}.${name} does not hold a number.`);
  }

  quote(name: string): string {
    const quoted = this.#quoted.get(name) ?? this.dialect.quote(this.column(name).name);
    this.#quoted.set(name, quoted);
    return quoted;
  }

  /** The parameter for a value, which must fit the column. */
  parameter(column: Column, value: unknown): Parameter {
    return columnParameter(this.name, column, value, this.dialect);
  }

  /** The parameter that finds a value, or undefined when it does not fit the column, and so is in no row. */
  sought(column: Column, value: unknown): Parameter | undefined {
    if (value === null) return undefined;
    const fit = fitValue(column, value);
    if ('value' in fit) return encodeValue(column, fit.value, this.dialect);
    requireFresh(this.live);
    return undefined;
  }
}

/** A live table as one entity sees it. */
export class TableView extends CheckedTable {
  readonly id: Column;
  /** The columns that an object holds. */
  readonly fields: readonly string[];
  readonly hidden: readonly string[];
  readonly hiddenFields: readonly string[];
  readonly visibleFields: readonly string[];
  /** The fields, as SQL. */
  readonly selection: string;
  /** The condition that the id is `?`. */
  readonly hasId: string;
  readonly byId: string;

  constructor({ table, baseFields, hidden }: Declaration, live: LiveTable, engine: Engine) {
    super(table, live, engine);
    this.id = this.column('id');
    this.fields = [...new Set(['id', ...(baseFields ?? live.columns.keys())])];
    // A misspelt name would hide nothing.
    this.hidden = hidden.map((name) => this.column(name).name);
    this.hiddenFields = this.fields.filter((field) => hidden.includes(field));
    this.visibleFields = this.fields.filter((field) => !hidden.includes(field));
    this.selection = this.fields.map((field) => this.quote(field)).join(', ');
    this.hasId = `${this.quote('id')} = ?`;
    this.byId = `select ${this.selection} from ${this.quoted} where ${this.hasId}`;
  }
}
