import { Engine, type Row } from '../../database/index.ts';
import { inject, KeelsonError } from '../../kernel/index.ts';

const TABLE = 'system_api';
const ROOT = -1;
const MOST_ROWS = 10_000;
const COLUMNS = ['ID', 'group', 'type', 'parentID', 'parentValue', 'name', 'verify'];

/** By the number in the column `type`. */
const KINDS = ['command', 'flag', 'required', 'optional', 'static'] as const;

export interface TreeRow {
  readonly id: number;
  readonly kind: (typeof KINDS)[number];
  readonly parentId: number;
  /** In lower case. Null matches any value. */
  readonly parentValue: string | null;
  readonly name: string;
  readonly verify: string | null;
  /** For messages. */
  readonly place: string;
}

/** A command with its value in lower case, or a flag. */
export interface Step {
  readonly row: TreeRow;
  readonly value: string | undefined;
}

export const treeInvalid = (faults: readonly string[]): KeelsonError =>
  new KeelsonError('call_tree_invalid', faults.join('\n'));

/** The same for two ways through the tree only if they are the same way. */
export const keyOf = (steps: readonly Step[]): string => JSON.stringify(steps.map(({ row, value }) => [row.id, value]));

/** The rows of one group. */
export class Tree {
  readonly rows: readonly TreeRow[];

  constructor(rows: readonly TreeRow[]) {
    this.rows = rows;
  }

  /** The rows that apply after a step, or at the root. */
  below(step: Step | undefined, ...kinds: TreeRow['kind'][]): TreeRow[] {
    return this.rows.filter(
      ({ kind, parentId, parentValue }) =>
        kinds.includes(kind) &&
        parentId === (step?.row.id ?? ROOT) &&
        (parentValue === null || step?.value === undefined || parentValue === step.value),
    );
  }

  /** The way that these parameters choose, as far as it goes. */
  walk(given: Readonly<Record<string, unknown>>): Step[] {
    const steps: Step[] = [];
    for (;;) {
      const row = this.below(steps.at(-1), 'command', 'flag').find(
        ({ name }) => Object.hasOwn(given, name) && given[name] !== undefined,
      );
      if (!row) return steps;
      const value = given[row.name];
      steps.push({
        row,
        value: row.kind === 'flag' ? undefined : typeof value === 'object' ? '' : String(value).toLowerCase(),
      });
    }
  }

  /**
   * The way whose steps spell a method's name, if there is one. Of several, the longest: otherwise a value such as
   * `test_action_bla` would reach the method without the checks of its parameters.
   */
  wayTo(name: string, before?: Step): Step[] | undefined {
    const ways = this.below(before, 'command', 'flag').flatMap((row) => {
      const start = row.kind === 'flag' ? `flag_${row.name}` : `${row.name}_`;
      if (!name.startsWith(start)) return [];
      const ends = [...name.matchAll(/_|$/g)]
        .map(({ index }) => index)
        .filter((end) => (row.kind === 'flag' ? end === start.length : end > start.length));
      return ends.flatMap((end) => {
        const step = { row, value: row.kind === 'flag' ? undefined : name.slice(start.length, end).toLowerCase() };
        const rest = end === name.length ? [] : this.wayTo(name.slice(end + 1), step);
        return rest ? [[step, ...rest]] : [];
      });
    });
    return ways.sort((a, b) => b.length - a.length)[0];
  }
}

export async function readTree(group: number): Promise<Tree> {
  const { inspector, dialect, query } = inject(Engine);
  const names = (await inspector.table(TABLE))?.columns.map(({ name }) => name);
  if (!names) throw treeInvalid([`The table ${TABLE} does not exist. Make it in a migration.`]);
  // PostgreSQL has the names in lower case, unless they were quoted.
  const columns = COLUMNS.map((wanted) => {
    const name = names.find((other) => other.toLowerCase() === wanted.toLowerCase());
    if (name) return dialect.quote(name);
    throw treeInvalid([`The table ${TABLE} has no column "${wanted}".`]);
  });
  const found = await query<Row>(
    `select ${columns.join(', ')} from ${TABLE} where ${columns[1]} = ? order by 1 limit ${MOST_ROWS + 1}`,
    [group],
  );
  const faults: string[] = [];
  const rows = found.map((stored): TreeRow => {
    const [id, , type, parentId, parentValue, name, verify] = Object.values(stored);
    const place = `${TABLE}, group ${group}, ID ${id}`;
    const kind = KINDS[Number(type ?? Number.NaN)];
    if (!kind) faults.push(`${place}: The type is ${type}, and must be from 0 to 4.`);
    if (!name || Number(id) === ROOT) faults.push(`${place}: A row needs a name, and an ID other than ${ROOT}.`);
    return {
      id: Number(id),
      kind: kind ?? 'command',
      parentId: Number(parentId ?? ROOT),
      parentValue: parentValue === null ? null : String(parentValue).trim().toLowerCase(),
      name: String(name).trim(),
      verify: String(verify ?? '').trim() || null,
      place,
    };
  });
  if (new Set(rows.map(({ id }) => id)).size < rows.length)
    faults.push(`${TABLE}, group ${group}: Two rows have the same ID.`);
  if (rows.length === 0 || rows.length > MOST_ROWS)
    faults.push(`${TABLE} must have from 1 to ${MOST_ROWS} rows in group ${group}.`);
  if (faults.length > 0) throw treeInvalid(faults);
  return new Tree(rows);
}
