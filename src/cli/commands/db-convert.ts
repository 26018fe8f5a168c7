import type { Command } from 'commander';
import { toJson } from '../../kernel/index.ts';
import { type ConvertOptions, convertScheme } from '../../migrations/index.ts';
import { progressTo } from '../migration-output.ts';
import { inApp } from '../open-app.ts';

const COMMANDS: [name: string, mode: ConvertOptions['mode'], description: string][] = [
  ['db:convert-from-scheme', 'convert', 'copy db_scheme/ into migrations/, and record what has run'],
  ['db:migrate-from-scheme', 'record', 'record the files of db_scheme/ that have run'],
  ['db:convert-production', 'production', 'record the converted files that have run here'],
];

async function convert(mode: ConvertOptions['mode'], { dryRun, json }: { dryRun?: true; json?: true }): Promise<void> {
  const conversion = await convertScheme({ mode, dryRun, report: progressTo(json) });
  if (json) return console.log(toJson(conversion, 2));
  const lines = [
    ...conversion.written.map((file) => `${dryRun ? 'Would write' : 'Wrote'} ${file}`),
    ...conversion.recorded.map((name) => `${dryRun ? 'Would record' : 'Recorded'} ${name} as run`),
    ...conversion.pending.map((name) => `Pending: ${name}`),
  ];
  console.log(lines.join('\n') || 'Nothing to do.');
  if (mode === 'convert' && !dryRun)
    console.log('Now remove db_scheme/, and versions.required_app_db from the configuration.');
}

export function addDbConvert(program: Command): void {
  for (const [name, mode, description] of COMMANDS) {
    program
      .command(name)
      .description(description)
      .option('-d, --dry-run', 'say what would be done, and change nothing')
      .option('--json', 'print JSON')
      .action((options, command: Command) => inApp(command, () => convert(mode, options)));
  }
}
