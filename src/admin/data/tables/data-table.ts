import { type Column, KINDS, type Lock } from '../../../database/index.ts';
import {
  type CursorPage,
  describeEntity,
  describeRelations,
  type EntityDescription,
  type RelationDescription,
} from '../../../entities/index.ts';
import { L } from '../../../i18n/index.ts';
import { didYouMean, KeelsonError } from '../../../kernel/index.ts';
import type { Operation } from '../data-options.ts';
import type { DataSource } from '../data-source.ts';
import { cut } from '../values/cut.ts';
import { inWords } from './captions.ts';
import { idIn, keyText, segmentFor } from './keys.ts';

export type Values = Record<string, unknown>;

/** An object of any entity. */
export interface Item extends Readonly<Values> {
  update(values: Values): Promise<void>;
  delete(): Promise<void>;
  attach(relation: string, ids: readonly unknown[]): Promise<void>;
  detach(relation: string, ids: readonly unknown[]): Promise<void>;
}

interface Items {
  create(values: Values): Promise<Item>;
  getObjectById(id: unknown, options: object): Promise<Item | null>;
  getObjects(options: object): Promise<Item[]>;
  iterate(options: object): AsyncIterable<Item>;
  paginateByCursor(options: object): Promise<CursorPage<Item>>;
}

interface Reference {
  readonly table: string;
  readonly column: string;
}

const LABELS = ['title', 'name', 'displayname', 'fullname', 'label', 'subject', 'username', 'email', 'slug', 'code'];
const LONGEST_LABEL = 80;

export const holdsText = ({ type }: Column): boolean => KINDS[type] === 'text';

/** An entity's table as it is now, seen through the options of its `adminData()`. */
export class DataTable {
  readonly source: DataSource;
  readonly name: string;
  readonly items: Items;
  readonly entity: EntityDescription;
  readonly id: Column;
  /** All that may be shown. No other column is read from an object, or named in a query. */
  readonly columns: readonly Column[];
  readonly labelColumn: Column | undefined;
  /** By the name of the column that refers. */
  readonly references: ReadonlyMap<string, Reference>;
  /** The many-to-many relations. */
  readonly links: readonly RelationDescription[];

  static async of(source: DataSource): Promise<DataTable> {
    return new DataTable(source, await describeEntity(source.type));
  }

  private constructor(source: DataSource, entity: EntityDescription) {
    const { label, captions = {}, columns = [], search = [], filters = [], order = {}, readOnly = [] } = source.options;
    const relations = describeRelations(source.type);
    this.source = source;
    this.name = entity.table;
    this.items = source.type as Items;
    this.entity = entity;
    this.id = entity.column('id');
    this.columns = entity.visibleFields.map(entity.column);
    this.links = relations.filter(({ link }) => link);
    this.references = new Map([
      ...relations
        .filter(({ isSingle, ownColumn, targetColumn }) => isSingle && ownColumn !== 'id' && targetColumn === 'id')
        .map(({ ownColumn, targetTable }) => [ownColumn, { table: targetTable, column: 'id' }] as const),
      ...entity.live.foreignKeys.map(
        (key) => [key.column, { table: key.foreignTable, column: key.foreignColumn }] as const,
      ),
    ]);
    const others = [...Object.keys(captions), ...readOnly].filter(
      (name) => !relations.some((one) => one.name === name),
    );
    for (const name of [...columns, ...search, ...filters, ...Object.keys(order), ...others]) this.require(name);
    this.labelColumn = typeof label === 'string' ? this.require(label) : this.#likelyLabel();
  }

  column(name: string): Column | undefined {
    return this.columns.find((column) => column.name === name);
  }

  /** A column that an option names. */
  require(name: string, [fits, need]: readonly [(column: Column) => boolean, string] = [() => true, '']): Column {
    const column = this.column(name);
    if (column && fits(column)) return column;
    const fault = column ? `${need}.` : `is hidden or no base field.${didYouMean(name, this.entity.visibleFields)}`;
    throw new KeelsonError('declaration_invalid', `adminData() names ${this.name}.${name}, which ${fault}`);
  }

  /** Without a unique id, as in a view, a write could reach other rows than the one that was shown. */
  allows(operation: Operation): boolean {
    const hasKey = this.entity.live.uniqueKeys.some((key) => key.length === 1 && key[0] === 'id');
    return this.source.offers(operation) && (hasKey || operation === 'export');
  }

  /** No two are the same, so that an error can name its field by it. */
  caption(name: string): string {
    const names = [...this.entity.visibleFields, ...this.links.map((link) => link.name)];
    const own = this.#caption(name);
    return names.some((other) => other !== name && this.#caption(other) === own) ? `${own} (${name})` : own;
  }

  labelOf(item: Item): string {
    const { label } = this.source.options;
    const given = typeof label === 'function' ? label(item as never) : this.labelColumn && item[this.labelColumn.name];
    const text = keyText(given ?? '').trim();
    return cut(text || `${KINDS[this.id.type] === 'integer' ? '#' : ''}${keyText(item.id)}`, LONGEST_LABEL) || '""';
  }

  pathOf({ id }: Item): string {
    return `${this.source.path}/${segmentFor(id)}`;
  }

  valuesOf(item: Item): Values {
    return Object.fromEntries(this.columns.map(({ name }) => [name, item[name]]));
  }

  /** The record that a segment of a path names. */
  async find(segment: string, lock?: Lock): Promise<Item | null> {
    const id = idIn(this.id, segment);
    return id === undefined ? null : this.items.getObjectById(id, { lock });
  }

  readonly #captions = new Map<string, string>();

  #caption(name: string): string {
    const { captions = {} } = this.source.options;
    const known = this.#captions.get(name);
    if (known !== undefined) return known;
    const given = Object.hasOwn(captions, name) && captions[name];
    const caption = given
      ? L(given)
      : L(inWords(this.references.has(name) ? name.replace(/(?<=.)(?:_id|Id)$/, '') : name));
    this.#captions.set(name, caption);
    return caption;
  }

  #likelyLabel(): Column | undefined {
    const texts = this.columns.filter(
      (column) => holdsText(column) && column.name !== 'id' && !this.references.has(column.name),
    );
    const named = LABELS.map((label) => texts.find(({ name }) => name.toLowerCase().replaceAll('_', '') === label));
    return named.find(Boolean) ?? texts.find(({ nullable, size }) => size !== undefined && !nullable);
  }
}
