import { fieldFault, refusal } from '../../accounts/index.ts';
import { dropEmptyLinks } from '../links/own-links.ts';
import { sweepSoon } from '../objects.ts';
import { FileRow, TOP } from '../rows.ts';
import { changingSpace, requireRoomFor, usageIn } from '../space.ts';
import { folderTrail, freeNamesIn, isTaken, levelsFrom, ownRow, ownRows } from './lookup.ts';
import { keyOf, requireName } from './names.ts';

const DEEPEST = 32;

const nameTaken = (name: string): Error => refusal('name_taken', 'keelson.files.nameTaken', { name });
const tooDeep = (): Error => fieldFault('', 'keelson.files.tooDeep', { limit: DEEPEST });

export function addFolder(userId: number, folderId: number | null, typed: string, numbered: boolean): Promise<FileRow> {
  const [wanted, parent_id] = [requireName(typed), folderId ?? TOP];
  return changingSpace(userId, async (space) => {
    if ((await folderTrail(userId, folderId)).length >= DEEPEST) throw tooDeep();
    requireRoomFor(1, usageIn(space));
    const [name = wanted] = await freeNamesIn(userId, parent_id, [wanted]);
    if (name !== wanted && !numbered) throw nameTaken(wanted);
    await space.increaseField('folders');
    const place = { user_id: userId, parent_id, name, name_key: keyOf(name) };
    return FileRow.create({ ...place, is_folder: true, size: 0n, created_at: new Date() });
  });
}

export function renameEntry(userId: number, id: number, typed: string): Promise<FileRow> {
  const name = requireName(typed);
  return changingSpace(userId, async () => {
    const row = await ownRow(userId, id);
    if (await isTaken(userId, row.parent_id, name, id)) throw nameTaken(name);
    await row.update({ name, name_key: keyOf(name) });
    return row;
  });
}

export function moveEntries(userId: number, ids: readonly number[], folderId: number | null): Promise<void> {
  const parent_id = folderId ?? TOP;
  return changingSpace(userId, async () => {
    const [rows, trail] = [await ownRows(userId, ids), await folderTrail(userId, folderId)];
    if (trail.some(({ id }) => ids.includes(id))) throw fieldFault('', 'keelson.files.intoItself');
    let depth = trail.length;
    for await (const level of levelsFrom(rows))
      if (level.some(({ is_folder }) => is_folder) && ++depth > DEEPEST) throw tooDeep();
    for (const row of rows) {
      if (await isTaken(userId, parent_id, row.name, row.id)) throw nameTaken(row.name);
      await row.update({ parent_id });
    }
  });
}

/** With all that is in them, and the links that then lead to nothing. */
export function deleteEntries(userId: number, ids: readonly number[]): Promise<void> {
  return changingSpace(userId, async (space) => {
    const all = new Map<number, FileRow>();
    for await (const level of levelsFrom(await ownRows(userId, ids))) for (const row of level) all.set(row.id, row);
    const files = [...all.values()].filter(({ is_folder }) => !is_folder);
    await FileRow.deleteMany({ id: { in: [...all.keys()] } });
    await space.update({
      used: files.reduce((used, { size }) => used - size, space.used),
      files: space.files - files.length,
      folders: space.folders - (all.size - files.length),
    });
    await dropEmptyLinks(userId, new Set(all.keys()));
    await sweepSoon();
  });
}
