import type { Table } from '../../database/index.ts';
import { didYouMean } from '../../kernel/index.ts';
import { refusal } from './copy-table.ts';
import type { Side } from './side.ts';

/** These describe their own database. */
const BOOKKEEPING = ['migrations', 'sys_migrations', 'sys_trigger_pause'];

async function describe({ engine: { inspector, dialect, query } }: Side, name: string): Promise<Table | undefined> {
  const table = await inspector.table(name);
  return table && { ...table, columns: (await dialect.refineColumns?.(query, table)) ?? table.columns };
}

/** The source's tables as the migrated target has them. Refuses whatever would be left behind unasked. */
export async function tablesToCopy(source: Side, target: Side, skip: readonly string[]): Promise<Table[]> {
  const names = await source.run(({ inspector }) => inspector.tableNames());
  const others = await source.run(() => source.bulk.otherData());
  const stranded = others.filter((name) => !skip.includes(name));
  if (stranded.length > 0)
    throw refusal(
      `A copy takes no other schemas and no free sequences along. To move them yourself, give --skip ${stranded.join(' ')}.`,
    );
  const unknown = skip.find((name) => !names.includes(name) && !others.includes(name));
  if (unknown) throw refusal(`There is no table "${unknown}" to skip.${didYouMean(unknown, names)}`);
  const tables: Table[] = [];
  for (const name of names.filter((other) => !BOOKKEEPING.includes(other) && !skip.includes(other))) {
    const [own, twin] = [
      await source.run(() => describe(source, name)),
      await target.run(() => describe(target, name)),
    ];
    if (!twin && name.startsWith('sys_') && (await source.count(name)) === 0) continue;
    if (!twin) {
      const remedy = name.startsWith('sys_') ? 'Switch its module on for the copy' : 'Make it in the target first';
      throw refusal(`No migration makes the table ${name}. ${remedy}, or give --skip ${name}.`);
    }
    const [left = [], right = []] = [own, twin].map((table) => table?.columns.map((column) => column.name));
    const odd = [...left, ...right].find((column) => !left.includes(column) || !right.includes(column));
    if (odd) {
      const side = left.includes(odd) ? 'this database' : 'the target';
      throw refusal(`Only ${side} has the column ${name}.${odd}. Mend the drift that db:check shows.`);
    }
    tables.push(twin);
  }
  return tables;
}
