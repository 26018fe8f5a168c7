import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { extname } from 'node:path';
import { Engine } from '../database/index.ts';
import { AppFolder, inject } from '../kernel/index.ts';
import { History } from './history.ts';
import { readLedger } from './ledger.ts';
import { readMigrations } from './read-migration.ts';
import { refuse } from './refusal.ts';
import type { Entry } from './sources/entry.ts';
import { migrationFiles } from './sources/migration-files.ts';
import { numberedFiles, versionOf } from './sources/numbered-files.ts';
import { type Report, withMigrationLock } from './with-lock.ts';

/** What a conversion has done, or in a dry run would do. */
export interface Conversion {
  /** The files copied into `migrations/`. */
  readonly written: string[];
  /** The migrations recorded as run. */
  readonly recorded: string[];
  /** Those above the stored version, which `db:migrate` will run. */
  readonly pending: string[];
}

export interface ConvertOptions {
  /** `convert` copies the numbered files and records them, `record` only records them, `production` records the copies. */
  readonly mode: 'convert' | 'record' | 'production';
  readonly dryRun?: boolean;
  readonly report?: Report;
}

const copyOf = ({ name, file }: Entry): string => `migrations/${name}${extname(file).toLowerCase()}`;

/** Moves an app from `db_scheme/` to timestamped migrations. No migration runs, and repeating it changes nothing. */
export async function convertScheme({ mode, dryRun, report = () => {} }: ConvertOptions): Promise<Conversion> {
  const [folder, engine, history] = [inject(AppFolder), inject(Engine), inject(History)];
  const converted = migrationFiles(folder).filter(({ name }) => versionOf(name));
  const entries = mode === 'production' ? converted : numberedFiles(folder);
  if (entries.length === 0) {
    refuse(
      mode === 'production'
        ? 'migrations/ has no converted file. Run db:convert-from-scheme in development, and deploy its files.'
        : 'db_scheme/ has no file.',
    );
  }
  const migrations = await readMigrations(entries, engine.dialect);
  const uncopied =
    mode === 'convert' ? entries.filter(({ name }) => !converted.some((copy) => copy.name === name)) : [];

  const convert = async (): Promise<Conversion> => {
    const ledger = await readLedger(true);
    const { version, executed } = ledger.records;
    const highest = versionOf(entries.at(-1)?.name ?? '') ?? 0;
    if (version > highest)
      refuse(`The database is at version ${version}, and the files end at ${highest}. Add the missing ones.`);
    const unrecorded = migrations.filter(
      ({ entry }) => !executed.some((row) => row.type === 'app' && row.migration === entry.name),
    );
    const ran = unrecorded.filter(({ entry }) => (versionOf(entry.name) ?? 0) <= version);
    if (!dryRun) {
      if (!existsSync(folder.path('migrations')) && uncopied.length > 0) mkdirSync(folder.path('migrations'));
      for (const entry of uncopied) copyFileSync(folder.path(entry.file), folder.path(copyOf(entry)));
      await history.setUp();
      await engine.transaction(async () => {
        for (const { entry, digest } of ran) {
          await history.record({ name: entry.name, type: 'app' }, ledger.nextBatch);
          await history.seal(entry, entry.checksum(), digest);
        }
      });
    }
    const namesOf = (list: typeof migrations): string[] => list.map(({ entry }) => entry.name);
    return {
      written: uncopied.map(copyOf),
      recorded: namesOf(ran),
      pending: namesOf(unrecorded.filter((item) => !ran.includes(item))),
    };
  };
  return dryRun ? convert() : withMigrationLock(engine, report, convert);
}
