import type { Query } from '../../dialect.ts';
import { ForeignKeyViolationError } from '../../errors.ts';
import { quoteName } from '../../schema-sql.ts';

interface KeyRow {
  child: string;
  parent: string;
  pairs: string;
  on_delete: string;
  on_update: string;
}

const KEYS = `
  select m.name as child, k."table" as parent, k.on_delete, k.on_update, json_group_array(json_array(k."from",
    coalesce(k."to", (select name from pragma_table_info(k."table") where pk = k.seq + 1)))) as pairs
  from sqlite_master m, pragma_foreign_key_list(m.name) k
  where m.type = 'table' and exists (select 1 from pragma_table_info(k."table")) group by m.name, k.id`;

/** The bodies of the triggers that do what one foreign key's actions would. */
function standIns({ child, parent, pairs, on_delete, on_update }: KeyRow): string[] {
  const columns: [string, string][] = JSON.parse(pairs).map((pair: string[]) => pair.map(quoteName));
  const [table, target] = [quoteName(child), quoteName(parent)];
  const each = (write: (from: string, to: string) => string, separator = ', '): string =>
    columns.map(([from, to]) => write(from, to)).join(separator);
  const children = each((from, to) => `${from} = old.${to}`, ' and ');
  const update = (action: string): string =>
    `update ${table} set ${each((from, to) => `${from} = ${action === 'CASCADE' ? `new.${to}` : 'null'}`)} where ${children}`;
  // A trigger does not set itself off again, so a tree within one table is walked here.
  const tree = `(${each((from) => from)}) in (with recursive gone (${each((_, to) => to)}) as (select ${each((_, to) => `old.${to}`)}
    union select ${each((_, to) => `t.${to}`)} from ${table} t join gone on ${each((from, to) => `t.${from} = gone.${to}`, ' and ')})
    select * from gone)`;
  const onDelete =
    on_delete === 'CASCADE' ? `delete from ${table} where ${child === parent ? tree : children}` : update(on_delete);
  const moved = each((_, to) => `old.${to} is not new.${to}`, ' or ');
  const acts = (action: string): boolean => action === 'CASCADE' || action === 'SET NULL';
  return [
    ...(acts(on_delete) ? [`after delete on ${target} begin ${onDelete}; end`] : []),
    ...(acts(on_update) ? [`after update on ${target} when ${moved} begin ${update(on_update)}; end`] : []),
  ];
}

/**
 * Lets `work` write rows as if foreign keys were on. They are off for a rebuild, and cannot be switched inside the
 * migration's transaction.
 */
export async function withStandInKeys<T>(query: Query, work: () => Promise<T>): Promise<T> {
  const orphans = async (): Promise<number> =>
    Number((await query('select count(*) as n from pragma_foreign_key_check'))[0]?.n);
  const triggers = (await query<KeyRow>(KEYS)).flatMap(standIns);
  for (const [index, trigger] of triggers.entries()) await query(`create temp trigger sys_key_${index} ${trigger}`);
  const before = await orphans();
  const result = await work();
  if ((await orphans()) > before) throw new ForeignKeyViolationError(undefined);
  for (const index of triggers.keys()) await query(`drop trigger if exists temp.sys_key_${index}`);
  return result;
}
