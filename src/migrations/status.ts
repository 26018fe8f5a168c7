import { Engine } from '../database/index.ts';
import { inject } from '../kernel/index.ts';
import { type Item, type Ledger, readLedger } from './ledger.ts';
import { readMigrations } from './read-migration.ts';

export interface MigrationStatus {
  readonly name: string;
  readonly type: Item['type'];
  /** `edited` and `missing` ones have run. An `unfinished` one stopped midway. */
  readonly state: 'executed' | 'pending' | 'edited' | 'missing' | 'unfinished';
  readonly batch: number | null;
  readonly executedAt: Date | null;
}

async function stateOf({ entry, hasRun, journal }: Item): Promise<MigrationStatus['state']> {
  if (journal?.progress) return 'unfinished';
  if (!entry) return 'missing';
  if (!hasRun) return 'pending';
  // What another tool ran has no checksum. A changed text is opened to see whether its actions changed too.
  if (!journal?.checksum || journal.checksum === entry.checksum()) return 'executed';
  const [now] = await readMigrations([entry], inject(Engine).dialect).catch(() => []);
  return now?.digest === journal.digest ? 'executed' : 'edited';
}

export async function migrationStatus(ledger?: Ledger): Promise<MigrationStatus[]> {
  const statuses: MigrationStatus[] = [];
  for (const item of (ledger ?? (await readLedger())).items) {
    const { name, type, record } = item;
    statuses.push({
      name,
      type,
      state: await stateOf(item),
      batch: record?.batch ?? null,
      executedAt: record?.executed_at ?? null,
    });
  }
  return statuses;
}
