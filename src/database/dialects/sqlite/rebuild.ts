import { type Column, type Index, KINDS, type Table } from '../../schema.ts';
import { columnSql, createTableSql, foreignKeySql, quoteName, quoteText } from '../../schema-sql.ts';
import { textOf } from '../../sql-tokens.ts';
import { storedName } from '../../stored-names.ts';
import { fillerFor, type TableEdit } from '../../table-edit.ts';
import { literalOf } from '../../values/encode-value.ts';
import { columnSyntax } from './column-types.ts';
import { lexicon, literals } from './syntax.ts';
import { type Clause, isForeignKeyOn, isTypeCheck, readDefinition, type SchemaObject } from './table-definition.ts';

const SCAFFOLD = 'sys_rebuilding';
const QUOTED_OR_COMMENT = new RegExp(
  [lexicon.string, lexicon.name, lexicon.lineComment, /\/\*.*?\*\//].map(({ source }) => source).join('|'),
  'gs',
);

/** An index that SQLite made for a `unique` in the table's definition, and that goes only with that. */
export const isImplied = ({ name }: Index): boolean => name.startsWith('sqlite_autoindex_');

/** The old value in the form that the changed column stores. */
function converted(from: Column, to: Column): string {
  let value = quoteName(from.name);
  if (from.type === 'decimal' && to.type !== 'decimal') value = `decimal_add(${value}, 0, ${from.scale ?? 'null'})`;
  if (to.type === 'decimal') return `decimal_add(${value}, 0, ${to.scale})`;
  if (from.type === to.type) return value;
  if (to.type === 'datetime') return `replace(strftime('%Y-%m-%d %H:%M:%f', ${value}), '.000', '')`;
  if (to.type === 'date' || to.type === 'time') return `${to.type}(${value})`;
  if (KINDS[to.type] === 'bytes') return `cast(${value} as blob)`;
  return KINDS[from.type] === 'bytes' ? `cast(${value} as text)` : value;
}

/** The new definition. It is the old text with only the edited parts replaced, so checks and collations stay. */
function definitionAfter(name: string, sql: string, { columns, indexes, foreignKeys }: TableEdit): string {
  const { parts, options } = readDefinition(sql);
  const isDropped = (clause: Clause): boolean =>
    foreignKeys.dropped.some(({ column }) => isForeignKeyOn(clause, column)) ||
    (clause.kind === 'unique' &&
      indexes.dropped.some((index) => isImplied(index) && `${index.columns}` === `${clause.columns}`));
  const fields: string[] = [];
  const constraints: string[] = [];
  for (const { column, head, clauses } of parts) {
    if (columns.dropped.some(({ name }) => name === column)) continue;
    const changed = columns.changed.find(([{ name }]) => name === column)?.[1];
    const isRestated = (clause: Clause): boolean => isTypeCheck(clause) || /^(?:not|null|default)$/.test(clause.kind);
    const kept = clauses.filter((clause) => !isDropped(clause) && !(changed && isRestated(clause)));
    const start = changed ? columnSql(changed, columnSyntax) : textOf(sql, head);
    const text = [start, ...kept.map(({ tokens }) => textOf(sql, tokens))].join(' ').trim();
    if (text) (column === undefined ? constraints : fields).push(text);
  }
  fields.push(...columns.added.map((column) => columnSql(column, columnSyntax)));
  constraints.push(...foreignKeys.added.map((key) => foreignKeySql(key)));
  return `${createTableSql(name, [...fields, ...constraints])} ${textOf(sql, options)}`.trim();
}

const definitionIn = (objects: readonly SchemaObject[]): string =>
  objects.find(({ type }) => type === 'table')?.sql ?? '';

/** Whether SQLite remembers the table's highest id. */
export const countsUp = (objects: readonly SchemaObject[]): boolean =>
  /\bautoincrement\b/i.test(definitionIn(objects).replace(QUOTED_OR_COMMENT, ''));

/** The statements for the indexes and triggers that stay. */
function attachmentsAfter({ indexes }: TableEdit, objects: readonly SchemaObject[]): string[] {
  const dropped = indexes.dropped.map(storedName);
  return objects
    .filter(({ type, name }) => type === 'trigger' || (type === 'index' && !dropped.includes(name)))
    .map(({ sql }) => sql);
}

/** Copies a table into one of a new shape. Foreign keys must be off, or dropping the old one would delete children. */
export function rebuildSql(table: Table, edit: TableEdit, objects: readonly SchemaObject[]): string[] {
  const name = quoteName(table.name);
  const definition = definitionIn(objects);
  const copies = new Map<string, string>();
  for (const column of table.columns) {
    if (!column.generated && !edit.columns.dropped.includes(column)) copies.set(column.name, quoteName(column.name));
  }
  for (const [from, to] of edit.columns.changed) copies.set(to.name, converted(from, to));
  for (const column of edit.columns.added) {
    const filler = fillerFor(column);
    if (filler) copies.set(column.name, literalOf(column, filler.value, literals));
  }
  const handOverNextId = [
    `delete from sqlite_sequence where name = '${SCAFFOLD}'`,
    `update sqlite_sequence set name = '${SCAFFOLD}' where name = ${quoteText(table.name)}`,
  ];
  return [
    definitionAfter(SCAFFOLD, definition, edit),
    `insert into ${SCAFFOLD} (${[...copies.keys()].map(quoteName).join(', ')}) select ${[...copies.values()].join(', ')} from ${name}`,
    ...(countsUp(objects) ? handOverNextId : []),
    `drop table ${name}`,
    // An ordinary rename checks every view and trigger, and some now name a table that is missing.
    'pragma legacy_alter_table = on',
    `alter table ${SCAFFOLD} rename to ${name}`,
    'pragma legacy_alter_table = off',
    ...attachmentsAfter(edit, objects),
  ];
}

/** The same for a table that has never held a row. It needs no `alter table`, which reads the whole schema again. */
export function replaceSql(table: Table, edit: TableEdit, objects: readonly SchemaObject[]): string[] {
  const name = quoteName(table.name);
  return [`drop table ${name}`, definitionAfter(name, definitionIn(objects), edit), ...attachmentsAfter(edit, objects)];
}
