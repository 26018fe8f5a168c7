import type { Command } from 'commander';
import { AppFolder, inject } from '../../kernel/index.ts';
import { makeMigration } from '../../migrations/index.ts';
import { inApp } from '../open-app.ts';

export function addDbMake(program: Command): void {
  program
    .command('db:make <name...>')
    .description('write a new migration file')
    .action((words: string[], _, command: Command) =>
      inApp(command, () => console.log(`Made ${makeMigration(inject(AppFolder), words.join(' '))}`)),
    );
}
