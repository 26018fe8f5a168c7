import { z } from 'zod';
import type { Dialect } from '../database/index.ts';
import { AppFolder, inject, isPlainObject, oneOf, strictObject } from '../kernel/index.ts';
import { readAction } from './actions/action.ts';
import type { Change, Step } from './changes/change.ts';
import { digest } from './digest.ts';
import { RISKS, type Risk } from './migration.ts';
import { at, parseOrRefuse, refuse } from './refusal.ts';
import { flag } from './scalars.ts';
import { type Entry, isPhp } from './sources/entry.ts';
import { versionOf } from './sources/numbered-files.ts';
import { TableBuilder } from './table-builder.ts';

/** A migration whose file has been read and checked, as far as that goes without a schema. */
export interface LoadedMigration {
  readonly entry: Entry;
  readonly up: readonly Step[];
  /** Whether its `up` has no action at all. */
  readonly isBlank: boolean;
  /** Undefined when the file has no `down`. Read only when asked for, so that a fault in it stops no deployment. */
  down(): Promise<Step[] | undefined>;
  /** Of the `up` actions as they are written. Comments and layout do not count. */
  readonly digest: string;
  readonly transaction: boolean;
  readonly allow: readonly Risk[];
  readonly warnings: readonly string[];
}

const actions = z.array(
  z.unknown().transform((action) => (action instanceof TableBuilder ? action.toAction() : action)),
);
const direction = z.preprocess(
  (given) => (Array.isArray(given) ? { actions: given } : given),
  strictObject({ actions }),
);

const fileSchema = strictObject({
  up: direction.optional(),
  actions: actions.optional(),
  down: direction.optional(),
  target_version: z.coerce.number().optional(),
  transaction: flag.default(true),
  allow: z.array(oneOf(RISKS)).default([]),
});

export function requireOwnTable(change: Change): void {
  const name = change.kind === 'create_table' ? change.table : change.kind === 'rename_table' ? change.to : '';
  if (/^(?:migrations$|sys_)/i.test(name))
    refuse(`"migrations" and names that start with sys_ are the framework's. Rename "${name}"`);
}

async function readMigration(entry: Entry, dialect: Dialect): Promise<LoadedMigration> {
  const { file } = entry;
  const exported = await entry.load();
  if (!isPlainObject(exported))
    refuse(`${file} must ${isPhp(file) ? "return ['up' => ['actions' => […]]]" : 'export default migration({ … })'}`);
  const given = await at(file, () => parseOrRefuse(fileSchema, exported));
  if ((given.up === undefined) === (given.actions === undefined)) refuse(`${file} needs either up or actions`);
  const [target, version] = [given.target_version, versionOf(entry.name)];
  if (entry.type === 'numbered' && target !== version)
    refuse(`${file} needs target_version ${version}, and has ${target ?? 'none'}`);

  const warnings: string[] = [];
  const read = async (list: unknown[], label: string): Promise<Step[]> => {
    const steps: Step[] = [];
    let unchecked = false;
    for (const [index, action] of list.entries()) {
      const place = `${file}, ${label} ${index + 1}`;
      const warn = (text: string): void => void warnings.push(`${place}: ${text}`);
      await at(place, async () => {
        for (const change of await readAction(action, { dialect, fromMysql: isPhp(file), warn })) {
          if (entry.type !== 'framework') requireOwnTable(change);
          const keyChecks = change.kind === 'sql' && /^set\s+foreign_key_checks\s*=\s*(\w+)/i.exec(change.sql)?.[1];
          if (keyChecks) unchecked = /^(?:0|off)$/i.test(keyChecks);
          steps.push({ change: change.kind === 'drop_table' && unchecked ? { ...change, unchecked } : change, place });
        }
      });
    }
    return steps;
  };
  const up = given.up?.actions ?? given.actions ?? [];
  const down = async (): Promise<Step[] | undefined> => given.down && read(given.down.actions, 'down action');
  return {
    entry,
    up: await read(up, 'action'),
    isBlank: up.length === 0,
    down,
    digest: digest(up),
    transaction: given.transaction,
    allow: given.allow,
    warnings,
  };
}

export async function readMigrations(entries: readonly Entry[], dialect: Dialect): Promise<LoadedMigration[]> {
  await inject(AppFolder).preload(entries.map(({ file }) => file));
  const loaded: LoadedMigration[] = [];
  for (const entry of entries) loaded.push(await readMigration(entry, dialect));
  return loaded;
}
