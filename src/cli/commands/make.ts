import type { Command } from 'commander';
import { AppFolder, inject } from '../../kernel/index.ts';
import type { NewFiles } from '../generators/index.ts';
import { inApp } from '../open-app.ts';

type Generators = typeof import('../generators/index.ts');

function make(
  command: Command,
  filesOf: (generators: Generators, folder: AppFolder) => NewFiles | Promise<NewFiles>,
): Promise<void> {
  return inApp(command, async () => {
    const [generators, folder] = [await import('../generators/index.ts'), inject(AppFolder)];
    const files = await filesOf(generators, folder);
    generators.writeNewFiles(folder, files);
    for (const file of Object.keys(files)) console.log(`Made ${file}`);
  });
}

export function addMake(program: Command): void {
  program
    .command('make:entity <name> [columns...]')
    .description('write an entity and, given columns such as title:varchar:200, the migration for its table')
    .option('--table <name>', "the table's name, in place of the entity's plural")
    .action((name: string, columns: string[], { table }: { table?: string }, command: Command) =>
      make(command, ({ entityFiles }, folder) => entityFiles(folder, name, columns, table)),
    );
  program
    .command('make:endpoint <name>')
    .description('write an endpoint; orders/place is served at /api/orders/place')
    .action((name: string, _, command: Command) => make(command, ({ endpointFiles }) => endpointFiles(name)));
  program
    .command('make:page <path>')
    .description('write a page for a path such as about or products/:id')
    .action((path: string, _, command: Command) => make(command, ({ pageFiles }, folder) => pageFiles(folder, path)));
  program
    .command('make:job <name>')
    .description('write a job')
    .action((name: string, _, command: Command) => make(command, ({ jobFiles }) => jobFiles(name)));
  program
    .command('make:task <name>')
    .description('write a task')
    .option('--schedule <cron>', 'when it runs, such as "0 3 * * *"')
    .action((name: string, { schedule }: { schedule?: string }, command: Command) =>
      make(command, ({ taskFiles }) => taskFiles(name, schedule)),
    );
}
