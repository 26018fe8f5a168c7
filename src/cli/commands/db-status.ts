import type { Command } from 'commander';
import { toJson } from '../../kernel/index.ts';
import { migrationStatus } from '../../migrations/index.ts';
import { alignColumns } from '../columns.ts';
import { inApp } from '../open-app.ts';

export function addDbStatus(program: Command): void {
  program
    .command('db:status')
    .description('list the migrations, and whether each has run')
    .option('--json', 'print JSON')
    .action(({ json }: { json?: true }, command: Command) =>
      inApp(command, async () => {
        const migrations = await migrationStatus();
        const rows = migrations.map(({ name, type, state, batch, executedAt }) => {
          return [state, name, type, String(batch ?? ''), executedAt?.toISOString().replace(/\.\d+/, '') ?? ''];
        });
        if (json) console.log(toJson(migrations, 2));
        else if (rows.length === 0) console.log('There are no migrations. Make one with db:make.');
        else console.log(alignColumns([['State', 'Migration', 'Type', 'Batch', 'Ran at'], ...rows]));
      }),
    );
}
