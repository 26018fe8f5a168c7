import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { requirePackage } from '../kernel/index.ts';
import { addCacheClear } from './commands/cache-clear.ts';
import { addConfigShow } from './commands/config-show.ts';
import { addDbBackup } from './commands/db-backup.ts';
import { addDbCheck } from './commands/db-check.ts';
import { addDbConvert } from './commands/db-convert.ts';
import { addDbCopy } from './commands/db-copy.ts';
import { addDbMake } from './commands/db-make.ts';
import { addDbMigrate } from './commands/db-migrate.ts';
import { addDbRestore } from './commands/db-restore.ts';
import { addDbRollback } from './commands/db-rollback.ts';
import { addDbStatus } from './commands/db-status.ts';
import { addDbTypes } from './commands/db-types.ts';
import { addDev } from './commands/dev.ts';
import { addDoctor } from './commands/doctor.ts';
import { addMake } from './commands/make.ts';
import { addNew } from './commands/new.ts';
import { addQueueClear } from './commands/queue-clear.ts';
import { addQueueList } from './commands/queue-list.ts';
import { addQueueRetry } from './commands/queue-retry.ts';
import { addQueueWorker } from './commands/queue-worker.ts';
import { addRoutes } from './commands/routes.ts';
import { addServe } from './commands/serve.ts';
import { addTaskList } from './commands/task-list.ts';
import { addTaskRun } from './commands/task-run.ts';
import { addTest } from './commands/test.ts';
import { addTextMissing } from './commands/text-missing.ts';
import { exitAfter } from './exit.ts';
import { readManifest } from './package-info.ts';

const { Command }: typeof import('commander') = requirePackage('commander');

const COMMANDS = [
  addNew,
  addDev,
  addServe,
  addDoctor,
  addTest,
  addRoutes,
  addConfigShow,
  addMake,
  addDbMigrate,
  addDbStatus,
  addDbMake,
  addDbRollback,
  addDbCheck,
  addDbTypes,
  addDbConvert,
  addDbBackup,
  addDbRestore,
  addDbCopy,
  addQueueWorker,
  addQueueList,
  addQueueRetry,
  addQueueClear,
  addTaskRun,
  addTaskList,
  addCacheClear,
  addTextMissing,
];

export function runProgram(argv: string[]): Promise<void> {
  const program = new Command('keelson')
    .version(readManifest().version)
    .option('--root <dir>', "the app's folder", '.')
    .configureHelp({ showGlobalOptions: true });
  for (const add of COMMANDS) add(program);
  const { values, positionals } = parseArgs({
    args: argv.slice(2),
    strict: false,
    options: { root: { type: 'string' } },
  });
  const [name = 'help'] = positionals;
  return exitAfter(async () => {
    // Finding the others takes opening the app.
    if (!values.version && !values.V && !program.commands.some((known) => known.name() === name)) {
      const { addDeclaredCommands } = await import('./declared-commands.ts');
      await addDeclaredCommands(program, resolve(String(values.root ?? '.')), name === 'help');
    }
    await program.parseAsync(argv);
  });
}
