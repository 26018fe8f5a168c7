import type { Command } from 'commander';
import { inject, toJson } from '../../kernel/index.ts';
import { Migrator } from '../../migrations/index.ts';
import { inApp } from '../open-app.ts';

export function addDbMigrate(program: Command): void {
  program
    .command('db:migrate')
    .description('run the pending migrations')
    .option('--json', 'print JSON')
    .action(({ json }: { json?: true }, command: Command) =>
      inApp(command, async () => {
        const migrated = await inject(Migrator).migrate({ report: json ? console.error : console.log });
        if (json) console.log(toJson({ migrated }, 2));
        else if (migrated.length === 0) console.log('Nothing to migrate.');
      }),
    );
}
