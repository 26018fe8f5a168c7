// Databases disagree on whether two tables may use one name for an index or a foreign key. Where a name is taken,
// it is stored as `name~2`, and read back without the mark.
import type { Named } from './schema.ts';

export const storedName = (item: Named): string => item.storedName ?? item.name;

export function fromStoredName(stored: string): Named {
  const name = stored.replace(/~\d+$/, '');
  return name === stored ? { name } : { name, storedName: stored };
}

/**
 * The items, each under a name that is free. `takenSql` finds a row if its one parameter is a name in use, and `freed`
 * are about to be dropped.
 */
export async function withFreeNames<T extends Named>(
  items: readonly T[],
  query: (sql: string, parameters: string[]) => Promise<unknown[]>,
  takenSql: string,
  freed: readonly Named[] = [],
): Promise<T[]> {
  const isTaken = async (name: string): Promise<boolean> =>
    !freed.some((item) => storedName(item) === name) && (await query(takenSql, [name])).length > 0;
  const named: T[] = [];
  for (const item of items) {
    let stored = item.name;
    for (let count = 2; await isTaken(stored); count++) stored = `${item.name}~${count}`;
    named.push({ ...item, storedName: stored });
  }
  return named;
}
