import type { Command } from 'commander';
import { toJson } from '../../kernel/index.ts';
import { checkDatabase } from '../../migrations/index.ts';
import { countOf } from '../migration-output.ts';
import { inApp } from '../open-app.ts';

async function check({ strict, json }: { strict?: true; json?: true }): Promise<void> {
  const findings = (await checkDatabase()).map(({ code, severity, place, message }) => ({
    code,
    severity,
    place,
    message,
  }));
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  if ((strict ? findings.length : errors) > 0) process.exitCode = 1;
  if (json) return console.log(toJson(findings, 2));
  for (const { code, severity, place, message } of findings)
    console.log(`${severity} [${code}] ${place}\n  ${message}`);
  const summary = `${countOf(errors, 'error')}, ${countOf(findings.length - errors, 'warning')}.`;
  console.log(findings.length > 0 ? summary : 'The database matches its migrations, and nothing pending looks risky.');
}

export function addDbCheck(program: Command): void {
  program
    .command('db:check')
    .description('compare the database with its migrations, and lint the pending ones')
    .option('--strict', 'fail on warnings too')
    .option('--json', 'print JSON')
    .action((options, command: Command) => inApp(command, () => check(options)));
}
