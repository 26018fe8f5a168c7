import type { Column, ForeignKey, Index, Table, Trigger } from '../../database/index.ts';
import { toJson } from '../../kernel/index.ts';
import { digest } from '../digest.ts';

/** A column's type and whether it takes null, as in `varchar(200) not null`. */
export function describeColumn({ type, size, scale, values, unsigned, nullable, autoIncrement }: Column): string {
  const detail = values?.map((member) => toJson(member)).join(', ') ?? (type === 'decimal' ? `${size},${scale}` : size);
  return `${autoIncrement ? 'serial' : type}${detail === undefined ? '' : `(${detail})`}${unsigned ? ' unsigned' : ''} ${nullable ? 'null' : 'not null'}`;
}

function describeDefault({ default: fallback }: Column): string {
  return fallback ? `default ${'value' in fallback ? toJson(fallback.value) : fallback.expression}` : 'no default';
}

function columnDifference(live: Column, meant: Column): string | undefined {
  // Another tool makes a tinyint of size 1 as just that, which is how MySQL says boolean.
  if (live.type === 'boolean' && meant.type === 'tinyint') return undefined;
  if (describeColumn(live) !== describeColumn(meant))
    return `is ${describeColumn(live)}, and should be ${describeColumn(meant)}`;
  // Each database prints an expression in its own way, so only its presence is compared.
  const isSame =
    meant.default && 'expression' in meant.default
      ? live.default !== undefined
      : digest(live.default) === digest(meant.default);
  return isSame ? undefined : `has ${describeDefault(live)}, and should have ${describeDefault(meant)}`;
}

const describeIndex = ({ unique, columns }: Index): string =>
  `${unique ? 'unique' : 'an index'} on (${columns.join(', ')})`;

// MySQL does not tell RESTRICT from NO ACTION.
const describeKey = (key: ForeignKey): string =>
  `${key.column} -> ${key.foreignTable}.${key.foreignColumn} ${`on delete ${key.onDelete} on update ${key.onUpdate}`.replaceAll('RESTRICT', 'NO ACTION')}`;

// MySQL renames a key that it has named itself along with its table.
const steadilyNamed = (key: ForeignKey): ForeignKey =>
  /_ibfk_\d+$/.test(key.name) ? { ...key, name: `on ${key.column}` } : key;

const describeTrigger = ({ time, event }: Trigger): string => `${time} ${event}`;

const by =
  <T>(describe: (item: T) => string) =>
  (live: T, meant: T): string | undefined =>
    describe(live) === describe(meant) ? undefined : `is ${describe(live)}, and should be ${describe(meant)}`;

function* compare<T extends { name: string }>(
  what: string,
  live: readonly T[],
  meant: readonly T[],
  differ: (live: T, meant: T) => string | undefined,
): Generator<string> {
  for (const item of meant) {
    const found = live.find(({ name }) => name === item.name);
    const difference = found ? differ(found, item) : 'is missing';
    if (difference) yield `The ${what} "${item.name}" ${difference}.`;
  }
  for (const { name } of live)
    if (!meant.some((item) => item.name === name)) yield `The ${what} "${name}" is in no migration.`;
}

/** How a live table differs from the one that the migrations describe. The order of columns does not count. */
export function tableDifferences(live: Table | undefined, meant: Table): string[] {
  if (!live) return ['The table is missing.'];
  return [
    ...compare('column', live.columns, meant.columns, columnDifference),
    ...(`${live.primaryKey}` === `${meant.primaryKey}`
      ? []
      : [`The primary key is (${live.primaryKey}), and should be (${meant.primaryKey}).`]),
    ...compare('constraint', live.indexes, meant.indexes, by(describeIndex)),
    ...compare(
      'foreign key',
      live.foreignKeys.map(steadilyNamed),
      meant.foreignKeys.map(steadilyNamed),
      by(describeKey),
    ),
    ...compare('trigger', live.triggers, meant.triggers, by(describeTrigger)),
  ];
}
