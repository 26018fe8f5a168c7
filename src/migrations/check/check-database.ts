import { ConfigService } from '../../config/index.ts';
import { Engine } from '../../database/index.ts';
import { inject } from '../../kernel/index.ts';
import { sqlScope } from '../changes/raw-sql.ts';
import { intendedSchema } from '../intended-schema.ts';
import { type Ledger, readLedger } from '../ledger.ts';
import { Migrator } from '../migrator.ts';
import { MIGRATIONS, VERSION_TABLES } from '../own-tables.ts';
import { migrationStatus } from '../status.ts';
import { tableDifferences } from './drift.ts';
import type { Finding } from './finding.ts';
import { lint } from './lint.ts';

const STATES = {
  edited: 'Its actions were changed after it ran. Undo the edit, and make the change in a new migration.',
  missing: 'It has run, but its file is gone. Put the file back.',
  unfinished: 'It stopped midway. Run the same command again.',
};

/** Why tables may exist that the files say nothing of, if there is a reason. */
function reasonForOtherTables({ items, records }: Ledger): string | undefined {
  if (records.executed.length > items.filter(({ record }) => record).length) return "another framework's migrations";
  return items.some(({ entry }) => !entry) ? 'a migration whose file is missing' : undefined;
}

async function drift(engine: Engine, ledger: Ledger): Promise<Finding[]> {
  const { schema, past } = await intendedSchema(engine, ledger);
  const ignored = inject(ConfigService).get('migrations.ignore_tables');
  const findings: Finding[] = [];
  const add = (table: string, message: string, doubt = schema.doubtOn(table)): void => {
    if (ignored.includes(table)) return;
    const remark = doubt ? ` This may come from ${doubt}.` : '';
    findings.push({
      code: 'drift',
      severity: doubt ? 'warning' : 'error',
      place: `table ${table}`,
      message: message + remark,
    });
  };
  for (const table of schema.tables) {
    for (const difference of tableDifferences(await engine.inspector.table(table.name), table))
      add(table.name, difference);
  }
  for (const name of await engine.inspector.tableNames()) {
    if (name.startsWith('sys_') || [MIGRATIONS.name, ...VERSION_TABLES].includes(name) || (await schema.find(name)))
      continue;
    add(
      name,
      'No migration makes this table. If that is meant, list it in migrations.ignore_tables.',
      schema.doubtOn(name) ?? reasonForOtherTables(ledger),
    );
  }
  for (const { migration, steps } of past.values()) {
    for (const { change, place } of migration.allow.includes('opaque') ? [] : steps) {
      if (change.kind !== 'sql' || sqlScope(change, engine.dialect) !== 'tables') continue;
      const message =
        'This SQL went through as written, so drift in the tables that it names cannot be told from its own work.';
      findings.push({ code: 'opaque', severity: 'warning', place, message });
    }
  }
  return findings;
}

/** Compares the live database with the migrations that have run, and lints those that have not. Nothing is changed. */
export async function checkDatabase(): Promise<Finding[]> {
  const engine = inject(Engine);
  const ledger = await readLedger();
  const records = (await migrationStatus(ledger)).flatMap(({ name, state }): Finding[] =>
    state === 'executed' || state === 'pending'
      ? []
      : [{ code: state, severity: 'error', place: name, message: STATES[state] }],
  );
  if (ledger.unfinished.some(({ hasRun, entry }) => hasRun || !entry)) return records;
  return [...records, ...(await drift(engine, ledger)), ...(await lint(engine, await inject(Migrator).plan(ledger)))];
}
