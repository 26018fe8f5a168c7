import type { Command } from 'commander';
import { findMissingTexts, Languages } from '../../i18n/index.ts';
import { inject, toJson } from '../../kernel/index.ts';
import { alignColumns } from '../columns.ts';
import { inApp } from '../open-app.ts';

export function addTextMissing(program: Command): void {
  program
    .command('text:missing')
    .description('list the keys that a language has no text for, and fail if there are any')
    .option('--json', 'print JSON')
    .action(({ json }: { json?: true }, command: Command) =>
      inApp(command, async () => {
        const missing = await findMissingTexts();
        const rows = missing.map(({ language, key, source }) => [language, key, source]);
        if (json) console.log(toJson(missing, 2));
        else if (rows.length > 0) console.log(alignColumns([['Language', 'Key', 'Found in'], ...rows]));
        else console.log(`No text is missing in ${inject(Languages).available.join(', ')}.`);
        if (missing.length > 0) process.exitCode = 1;
      }),
    );
}
