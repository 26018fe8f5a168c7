import type { Command } from 'commander';
import { TYPES_FILE, writeTableTypes } from '../../entities/index.ts';
import { inject } from '../../kernel/index.ts';
import { Migrator } from '../../migrations/index.ts';
import { inApp } from '../open-app.ts';

export function addDbTypes(program: Command): void {
  program
    .command('db:types')
    .description(`write the types of the database's tables to ${TYPES_FILE}`)
    .action((_, command: Command) =>
      inApp(command, async () => {
        await inject(Migrator).requireUpToDate();
        console.log((await writeTableTypes()) ? `Wrote ${TYPES_FILE}` : `${TYPES_FILE} is up to date.`);
      }),
    );
}
