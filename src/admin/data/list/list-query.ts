import { z } from 'zod';
import { type Column, isStorable, KINDS } from '../../../database/index.ts';
import { L, type Notation } from '../../../i18n/index.ts';
import { filterText } from '../../parts/filters.tsx';
import { type DataTable, holdsText, type Values } from '../tables/data-table.ts';
import { keyFrom } from '../tables/keys.ts';
import { isComparable, searchColumns, searchFilter } from '../tables/search.ts';
import type { Targets } from '../tables/target.ts';
import { holdsFiles } from '../values/value.tsx';
import { fitted, type Read, readValue } from '../values/value-text.ts';

const DAY = 86_400_000;
export const MOST_COUNTED = 1000;

/** Stands for null in a filter. */
export const NOTHING = '(empty)';

export const listQuery = z
  .object({ search: filterText, sort: filterText, cursor: z.string().max(8192).optional() })
  .catchall(filterText);

export type ListQuery = z.output<typeof listQuery>;
export type Test = 'is' | 'has' | 'from' | 'to';

/** Brackets would nest. */
export const parameterFor = (test: Test, name: string): string =>
  `${test}.${name.replace(/[[\]%]/g, encodeURIComponent)}`;

export const isFilterable = (column: Column): boolean =>
  column.type === 'set' || (isComparable(column) && !holdsFiles(column));
export const isSortable = (column: Column): boolean => isComparable(column) && !holdsFiles(column);

/** Those that have an input. `is` works on every column. */
export function testsFor(table: DataTable, column: Column): Test[] {
  if (table.references.has(column.name)) return ['is'];
  if (holdsText(column) || column.type === 'set') return ['has'];
  return /^(?:integer|decimal|double|date|time|datetime)$/.test(KINDS[column.type]) ? ['from', 'to'] : ['is'];
}

/** The rows that a list's address asks for, and their order. */
export interface Selection {
  readonly filter: Values;
  readonly order: Record<string, 'asc' | 'desc'>;
  /** The search and the filters that are in force, as the address has them. */
  readonly given: Readonly<Record<string, string>>;
  /** What is wrong with the address. A list with any is empty, and never wider than was asked for. */
  readonly faults: readonly string[];
}

interface Scene {
  readonly table: DataTable;
  readonly targets: Targets;
  readonly notation: Notation;
}

const mapped = (read: Read, map: (value: unknown) => unknown): Read =>
  'value' in read ? { value: map(read.value) } : read;

/** The last day counts whole, however many hours it has. */
function upTo(column: Column, text: string, notation: Notation): Read {
  const day = column.type === 'datetime' && notation.dates.readDay(text);
  if (!day) return mapped(readValue(column, text, notation), (lte) => ({ lte }));
  const next = new Date(Date.parse(day) + DAY);
  return {
    value: isStorable(next) ? { lt: notation.dates.readInstant(next.toISOString().slice(0, 10)) } : { not: null },
  };
}

async function conditionFor(
  { table, targets, notation }: Scene,
  column: Column,
  test: Test,
  text: string,
): Promise<Read> {
  if (test === 'from') return mapped(readValue(column, text, notation), (gte) => ({ gte }));
  if (test === 'to') return upTo(column, text, notation);
  if (text === NOTHING && !column.values?.includes(text)) return { value: null };
  if (test === 'has') return { value: { contains: text, ignoreCase: column.type !== 'set' } };
  if (column.type === 'set') return fitted(column, text.split(','));
  if (!table.references.has(column.name)) return readValue(column, text, notation);
  const key = keyFrom(column, (await targets.get(column.name)?.named(text))?.value ?? text);
  return key === undefined ? { error: L('keelson.adminData.noSuchRecord') } : { value: key };
}

function usualOrder(table: DataTable): Selection['order'] {
  const { order = { id: 'desc' } } = table.source.options;
  for (const name of Object.keys(order)) if (name !== 'id') table.require(name, [isSortable, 'cannot be sorted by']);
  return order as Selection['order'];
}

export async function selectionFor(scene: Scene, query: ListQuery): Promise<Selection> {
  const { table } = scene;
  const { search, sort } = query;
  const conditions = [searchFilter(table, searchColumns(table), search)];
  const [given, faults]: [Record<string, string>, string[]] = [search ? { search } : {}, []];
  for (const [parameter, text] of Object.entries(query)) {
    const test = /^(?:is|has|from|to)(?=\.)/.exec(parameter)?.[0] as Test | undefined;
    if (!test || !text) continue;
    given[parameter] = text;
    const column = table.columns.find(({ name }) => parameterFor(test, name) === parameter);
    if (!column || !isFilterable(column) || !['is', ...testsFor(table, column)].includes(test)) {
      faults.push(L('keelson.adminData.noSuchFilter', { name: parameter.slice(0, 80) }));
      continue;
    }
    const condition = await conditionFor(scene, column, test, text);
    if ('error' in condition) faults.push(`${table.caption(column.name)}: ${condition.error}`);
    else conditions.push({ [column.name]: condition.value });
  }
  const descends = !table.column(sort) && sort.startsWith('-');
  const sorted = table.column(descends ? sort.slice(1) : sort);
  if (sort && !(sorted && isSortable(sorted)))
    faults.push(L('keelson.adminData.noSuchOrder', { name: sort.slice(0, 80) }));
  const order: Selection['order'] = sorted ? { [sorted.name]: descends ? 'desc' : 'asc' } : usualOrder(table);
  return { filter: { and: conditions }, order, given, faults };
}
