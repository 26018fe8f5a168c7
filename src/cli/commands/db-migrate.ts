import type { Command } from 'commander';
import { inject, toJson } from '../../kernel/index.ts';
import { Migrator } from '../../migrations/index.ts';
import { keepTableTypes } from '../keep-table-types.ts';
import { countOf, previewText, progressTo } from '../migration-output.ts';
import { inApp } from '../open-app.ts';

async function migrate({ dryRun, framework, json }: { dryRun?: true; framework?: true; json?: true }): Promise<void> {
  const options = { frameworkOnly: framework, report: progressTo(json ?? dryRun) };
  if (dryRun) {
    const migrations = await inject(Migrator).preview(options);
    return console.log(json ? toJson({ migrations }, 2) : previewText(migrations));
  }
  const migrated = await inject(Migrator).migrate(options);
  if (!framework) await keepTableTypes();
  if (json) console.log(toJson({ migrated }, 2));
  else console.log(migrated.length === 0 ? 'Nothing to migrate.' : `Ran ${countOf(migrated.length, 'migration')}.`);
}

export function addDbMigrate(program: Command): void {
  program
    .command('db:migrate')
    .description('run the pending migrations')
    .option('-d, --dry-run', 'print the SQL, and change nothing')
    .option('-f, --framework', "run only the framework's own migrations")
    .option('--json', 'print JSON')
    .action((options, command: Command) => inApp(command, () => migrate(options)));
}
