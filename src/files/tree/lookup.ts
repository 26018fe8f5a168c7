import { Database } from '../../database/index.ts';
import type { Filter, NumberedPage } from '../../entities/index.ts';
import { inject } from '../../kernel/index.ts';
import { missing } from '../missing.ts';
import { FileRow, TOP } from '../rows.ts';
import { keyOf, Names } from './names.ts';

const ORDER = { is_folder: 'desc', name_key: 'asc' } as const;

export async function ownRow(userId: number, id: number): Promise<FileRow> {
  const row = await FileRow.getObjectById(id);
  if (row?.user_id !== userId) throw missing();
  return row;
}

/** Those of them that exist. */
export const rowsAmong = (userId: number, ids: readonly number[]): Promise<FileRow[]> =>
  FileRow.getObjects({ filter: { user_id: userId, id: { in: [...ids] } }, order: ORDER });

export async function ownRows(userId: number, ids: readonly number[]): Promise<FileRow[]> {
  const rows = await rowsAmong(userId, ids);
  if (rows.length < new Set(ids).size) throw missing();
  return rows;
}

/** From the top down to the row itself. */
export async function trailTo(row: FileRow): Promise<FileRow[]> {
  const trail = [row];
  for (let { parent_id } = row; parent_id !== TOP; ) {
    const parent = await ownRow(row.user_id, parent_id);
    // Reads outside a transaction can see half of two moves.
    if (trail.some(({ id }) => id === parent.id)) throw missing();
    trail.unshift(parent);
    parent_id = parent.parent_id;
  }
  return trail;
}

/** The trail of a folder. That of the top is empty. */
export async function folderTrail(userId: number, id: number | null | undefined): Promise<FileRow[]> {
  const row = id ? await ownRow(userId, id) : undefined;
  if (row && !row.is_folder) throw missing();
  return row ? trailTo(row) : [];
}

/** The rows, then what is in them, then what is in that. */
export async function* levelsFrom(rows: readonly FileRow[]): AsyncGenerator<readonly FileRow[]> {
  const seen = new Set<number>();
  for (let level = rows; level[0]; ) {
    yield level;
    const folders = level.filter(({ id, is_folder }) => is_folder && !seen.has(id)).map(({ id }) => id);
    for (const id of folders) seen.add(id);
    if (folders.length === 0) return;
    level = await FileRow.getObjects({
      filter: { user_id: level[0].user_id, parent_id: { in: folders } },
      order: ORDER,
    });
  }
}

/** Folders first, then by name. */
export const pageOf = (
  filter: Filter<'sys_files'>,
  { page, perPage }: { page: number; perPage: number },
): Promise<NumberedPage<FileRow>> => FileRow.paginate({ filter, order: ORDER, page, perPage });

export async function isTaken(user_id: number, parent_id: number, name: string, except = 0): Promise<boolean> {
  return (await FileRow.countObjects({ user_id, parent_id, name_key: keyOf(name), id: { not: except } })) > 0;
}

/** A free name for each of these, in their order. */
export async function freeNamesIn(user_id: number, parent_id: number, wanted: readonly string[]): Promise<string[]> {
  const keys = wanted.map(keyOf);
  const same = await FileRow.getObjects({ filter: { user_id, parent_id, name_key: { in: keys } } });
  if (same.length === 0 && new Set(keys).size === keys.length) return [...wanted];
  const sql = "select name_key from sys_files where user_id = ? and parent_id = ? and name_key like '% (%'";
  const numbered = await inject(Database).query<{ name_key: string }>(sql, [user_id, parent_id]);
  const names = new Names([...same, ...numbered].map(({ name_key }) => name_key));
  return wanted.map((name) => names.claim(name));
}

/** Without those that are somewhere inside another of them. */
export async function outermost(rows: readonly FileRow[]): Promise<FileRow[]> {
  const [ids, isInside] = [new Set(rows.map(({ id }) => id)), new Map<number, boolean>()];
  for (const row of rows)
    if (!isInside.has(row.parent_id))
      isInside.set(
        row.parent_id,
        (await trailTo(row)).slice(0, -1).some(({ id }) => ids.has(id)),
      );
  return rows.filter(({ parent_id }) => !isInside.get(parent_id));
}
