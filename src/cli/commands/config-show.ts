import type { Command } from 'commander';
import { ConfigService, Environment, showSettings } from '../../config/index.ts';
import { inject, Redactor, toJson } from '../../kernel/index.ts';
import { alignColumns } from '../columns.ts';
import { inApp } from '../open-app.ts';

export function addConfigShow(program: Command): void {
  program
    .command('config:show [key]')
    .description('list the settings and where each came from, with secrets masked')
    .option('--json', 'print JSON')
    .action((prefix: string | undefined, { json }: { json?: true }, command: Command) =>
      inApp(command, () => {
        const config = inject(ConfigService);
        // Raises the error for a key that does not exist.
        if (prefix) config.get(prefix);
        const settings = showSettings(config, inject(Environment), inject(Redactor)).filter(
          ({ key }) => !prefix || `${key}.`.startsWith(`${prefix}.`),
        );
        const rows = settings.map(({ key, value, origin }) => [key, toJson(value), origin]);
        console.log(json ? toJson(settings, 2) : alignColumns([['Key', 'Value', 'From'], ...rows]));
      }),
    );
}
