import { AppFolder, inject } from '../kernel/index.ts';
import { type Executed, History, type JournalRow, type Records } from './history.ts';
import type { Entry } from './sources/entry.ts';
import { FrameworkMigrations } from './sources/framework-migrations.ts';
import { migrationFiles } from './sources/migration-files.ts';
import { numberedFiles, versionOf } from './sources/numbered-files.ts';

/** One migration, as the files and the database together know it. */
export interface Item {
  readonly name: string;
  readonly type: Entry['type'];
  /** Undefined when its file is gone. */
  readonly entry: Entry | undefined;
  readonly hasRun: boolean;
  /** Undefined for one that has not run, or that only the stored version records. */
  readonly record: Executed | undefined;
  readonly journal: JournalRow | undefined;
}

export type PendingItem = Item & { readonly entry: Entry };

/** Every migration: those that have run, in the order in which they did, then the others in the order in which they will. */
export class Ledger {
  readonly items: readonly Item[];
  readonly records: Records;

  constructor(entries: readonly Entry[], records: Records) {
    const keyOf = (type: string, name: string): string => `${type === 'framework' ? type : 'app'} ${name}`;
    const journal = new Map(records.journal.map((row) => [keyOf(row.type, row.migration), row]));
    const waiting = new Map(entries.map((entry) => [keyOf(entry.type, entry.name), entry]));
    const items: Item[] = [];
    for (const record of records.executed) {
      const key = keyOf(record.type, record.migration);
      const entry = waiting.get(key);
      waiting.delete(key);
      // Another framework's own migrations are none of ours.
      if (entry || record.type === 'app') {
        items.push({
          name: record.migration,
          type: entry?.type ?? 'app',
          entry,
          hasRun: true,
          record,
          journal: journal.get(key),
        });
      }
    }
    for (const [key, entry] of waiting) {
      const hasRun = (versionOf(entry.name) ?? Infinity) <= records.version;
      items.push({ name: entry.name, type: entry.type, entry, hasRun, record: undefined, journal: journal.get(key) });
    }
    for (const row of records.journal) {
      if (!row.progress || items.some((item) => item.journal === row)) continue;
      items.push({
        name: row.migration,
        type: 'app',
        entry: undefined,
        hasRun: false,
        record: undefined,
        journal: row,
      });
    }
    // Numbered files came first, whenever they were recorded.
    const rank = ({ hasRun, name, type }: Item): number =>
      (hasRun ? 0 : 2e4) + (type === 'framework' ? 0 : (versionOf(name) ?? 1e4));
    this.items = items.sort((a, b) => rank(a) - rank(b));
    this.records = records;
  }

  get pending(): PendingItem[] {
    return this.items.filter((item): item is PendingItem => !item.hasRun && item.entry !== undefined);
  }

  /** The migrations that stopped midway, in either direction. */
  get unfinished(): Item[] {
    return this.items.filter(({ journal }) => journal?.progress);
  }

  get nextBatch(): number {
    return this.records.executed.reduce((highest, { batch }) => Math.max(highest, batch), 0) + 1;
  }

  /** The number of the last numbered file that has run. */
  get version(): number {
    return this.items.reduce(
      (highest, { hasRun, name }) => Math.max(highest, (hasRun && versionOf(name)) || 0),
      this.records.version,
    );
  }
}

/** The current app's ledger. No migration file is opened for it. */
export async function readLedger(numbered = false): Promise<Ledger> {
  const folder = inject(AppFolder);
  // A converted file takes the place of the numbered one with its name.
  const entries = [...inject(FrameworkMigrations).entries, ...numberedFiles(folder), ...migrationFiles(folder)];
  return new Ledger(entries, await inject(History).read(numbered || entries.some(({ name }) => versionOf(name))));
}
