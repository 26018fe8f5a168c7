import { type Column, type ColumnDefault, fillerFor, fitValue, type Table } from '../../database/index.ts';
import type { Change, ChangeOf } from './change.ts';
import type { ChangedColumn } from './columns.ts';
import type { Effect } from './effect.ts';
import { columnOf } from './schema.ts';

/** The changes that take one back, with what they cannot restore; or the reason that there are none. */
export type Inverse = { readonly changes: Change[]; readonly lost?: string } | { readonly impossible: string };

const PLACEHOLDERS: Partial<Record<Column['type'], unknown>> = { date: '1970-01-01', datetime: new Date(0), json: {} };

const missingFrom = <T>(all: readonly T[], others: readonly T[]): T[] => all.filter((item) => !others.includes(item));

/** The changes that turn the constraints of `after` back into those of `before`. */
function restoreConstraints(before: Table, after: Table): Change[] {
  const table = before.name;
  return [
    ...missingFrom(after.foreignKeys, before.foreignKeys).map(
      ({ name }): Change => ({ kind: 'drop_foreign_key', table, name }),
    ),
    ...missingFrom(after.indexes, before.indexes).map(({ name }): Change => ({ kind: 'drop_index', table, name })),
    ...missingFrom(before.indexes, after.indexes).map((index): Change => ({ kind: 'add_index', table, index })),
    ...missingFrom(before.foreignKeys, after.foreignKeys).map(
      (key): Change => ({ kind: 'add_foreign_key', table, key }),
    ),
  ];
}

/** What the rows get in a restored column, where its own default will not do: a value that also fits its first form. */
function placeholderFor(column: ChangedColumn, isConstrained: boolean): ColumnDefault | undefined {
  const required = (form: Column): ColumnDefault | undefined =>
    form.nullable ? undefined : (form.default ?? fillerFor(form) ?? { value: PLACEHOLDERS[form.type] });
  const old = column.first && !isConstrained ? required(column.first) : undefined;
  const fit = old && 'value' in old ? fitValue(column, old.value) : undefined;
  if (fit && 'value' in fit) return fit;
  return column.default || fillerFor(column) ? undefined : required(column);
}

function restoreColumn(before: Table, after: Table, name: string): Change[] {
  const table = before.name;
  const place = before.columns.findIndex((other) => other.name === name);
  const column = before.columns[place] as Column;
  const isConstrained =
    before.foreignKeys.some((key) => key.column === name) ||
    before.indexes.some(({ unique, columns }) => unique && columns.includes(name));
  const placeholder = placeholderFor(column, isConstrained);
  return [
    {
      kind: 'add_column',
      table,
      column: { ...column, default: placeholder ?? column.default },
      after: before.columns[place - 1]?.name,
    },
    ...(placeholder ? [{ kind: 'modify_column' as const, table, column }] : []),
    ...restoreConstraints(before, after),
  ];
}

function restoreTable(table: Table): Change[] {
  return [
    { kind: 'create_table', table: table.name, definition: { ...table, triggers: [] } },
    ...table.triggers.map((trigger): Change => ({ kind: 'create_trigger', table: table.name, trigger })),
  ];
}

/** The inverse of a change that says all there is to know about itself. */
function plainInverse(change: Change): Change | undefined {
  switch (change.kind) {
    case 'create_table':
      return change.ifMissing ? undefined : { kind: 'drop_table', table: change.table };
    case 'rename_table':
      return { kind: 'rename_table', table: change.to, to: change.table };
    case 'add_column':
      return { kind: 'drop_column', table: change.table, name: change.column.name };
    case 'rename_column':
      return { kind: 'rename_column', table: change.table, name: change.to, to: change.name };
    case 'add_index':
      return { kind: 'drop_index', table: change.table, name: change.index.name };
    case 'create_trigger':
      return { kind: 'drop_trigger', name: change.trigger.name };
    case 'insert_row':
      return { ...change, kind: 'delete_row' };
    default:
      return undefined;
  }
}

function inverseFromHistory(change: Exclude<Change, ChangeOf<'sql' | 'task'>>, before: Table, after: Table): Inverse {
  const table = before.name;
  switch (change.kind) {
    case 'drop_table':
      return { changes: restoreTable(before), lost: `"${table}" comes back without its rows` };
    case 'drop_column':
      return {
        changes: restoreColumn(before, after, columnOf(before, change.name).name),
        lost: `${table}.${change.name} comes back without its values`,
      };
    case 'modify_column':
      return {
        changes: missingFrom(before.columns, after.columns).map((column) => ({ kind: 'modify_column', table, column })),
      };
    case 'drop_trigger':
      return {
        changes: missingFrom(before.triggers, after.triggers).map((trigger) => ({
          kind: 'create_trigger',
          table,
          trigger,
        })),
      };
    default:
      return { changes: restoreConstraints(before, after) };
  }
}

/** @param effect What the change did to the schema that the earlier migrations describe, if that is certain. */
export function invert(change: Change, effect: Effect | undefined): Inverse {
  if (change.kind === 'sql') return { impossible: 'its SQL cannot be reversed' };
  if (change.kind === 'task') return { impossible: 'a task cannot be reversed' };
  // The name that an index was given in the end is known only from history.
  const plain = change.kind === 'add_index' && effect ? undefined : plainInverse(change);
  if (plain) return { changes: [plain] };
  if (change.kind === 'create_table') return { impossible: `"${change.table}" may have existed before` };
  if (effect?.before) return inverseFromHistory(change, effect.before, effect.after ?? effect.before);
  if (change.kind === 'add_foreign_key')
    return { changes: [{ kind: 'drop_foreign_key', table: change.table, name: change.key.name }] };
  if (effect && change.kind === 'drop_foreign_key') return { changes: [] };
  if (effect && (change.kind === 'drop_table' || change.kind === 'drop_trigger')) {
    return {
      changes: [],
      lost: `no migration describes "${'table' in change ? change.table : change.name}", so if it existed it does not come back`,
    };
  }
  return { impossible: 'the migrations before it do not say for certain what was there' };
}
