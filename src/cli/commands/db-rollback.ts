import type { Command } from 'commander';
import { KeelsonError, toJson } from '../../kernel/index.ts';
import { previewRollback, rollBack } from '../../migrations/index.ts';
import { ask } from '../ask.ts';
import { keepTableTypes } from '../keep-table-types.ts';
import { countOf, previewText, progressTo } from '../migration-output.ts';
import { inApp } from '../open-app.ts';

interface Options {
  readonly steps?: number;
  readonly dryRun?: true;
  readonly allowEmpty?: true;
  readonly yes?: true;
  readonly json?: true;
}

function parseSteps(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new KeelsonError('command_failed', '--steps takes a whole number from 1.');
}

async function rollback({ steps, dryRun, allowEmpty, yes, json }: Options): Promise<void> {
  if (dryRun) {
    const outlook = await previewRollback({ steps, allowEmpty });
    return console.log(json ? toJson(outlook, 2) : previewText(outlook.migrations, outlook.warnings));
  }
  const confirm = async (warnings: readonly string[]): Promise<boolean> => {
    for (const warning of warnings) console.error(`Warning: ${warning}`);
    return yes ?? ask('Roll back all the same?');
  };
  const rolledBack = await rollBack({ steps, allowEmpty, confirm, report: progressTo(json) });
  if (rolledBack.length > 0) await keepTableTypes();
  if (json) console.log(toJson({ rolledBack }, 2));
  else
    console.log(
      rolledBack.length === 0 ? 'Nothing to roll back.' : `Rolled back ${countOf(rolledBack.length, 'migration')}.`,
    );
}

export function addDbRollback(program: Command): void {
  program
    .command('db:rollback')
    .description("take back the last batch of the app's migrations")
    .option('--steps <count>', 'take back this many migrations instead', parseSteps)
    .option('-d, --dry-run', 'print the SQL, and change nothing')
    .option('--allow-empty', 'mark a migration with an empty down as not run')
    .option('-y, --yes', 'go on even where data is lost')
    .option('--json', 'print JSON')
    .action((options: Options, command: Command) => inApp(command, () => rollback(options)));
}
