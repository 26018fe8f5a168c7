import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import type { Command } from 'commander';
import { AppFolder, KeelsonError } from '../../kernel/index.ts';
import { rootOf, variablesOf } from '../open-app.ts';

const SKIPPED = /^(?:\..*|node_modules|storage|public|vendor)$/;

function findTests(root: string): string[] {
  const folder = new AppFolder(root);
  return readdirSync(root, { withFileTypes: true })
    .filter(({ name }) => !SKIPPED.test(name))
    .flatMap((entry) => (entry.isDirectory() ? folder.files(entry.name) : [entry.name]))
    .filter((file) => /\.test\.(?:tsx|m?ts|m?js)$/.test(file) && !file.includes('/node_modules/'));
}

export function addTest(program: Command): void {
  program
    .command('test [files...]')
    .description("run the app's *.test.ts files with Node's test runner")
    .action((given: string[], _, command: Command) => {
      const root = rootOf(command);
      const files = given.length > 0 ? given : findTests(root);
      if (files.length === 0) throw new KeelsonError('command_failed', `There is no *.test.ts file in ${root}.`);
      const args = [
        '--enable-source-maps',
        '--import',
        import.meta.resolve('tsx'),
        '--test',
        '--test-reporter=spec',
        ...files,
      ];
      const env = variablesOf(root, { ...process.env, APP_ENV: 'test' });
      process.exitCode = spawnSync(process.execPath, args, { cwd: root, stdio: 'inherit', env }).status ?? 1;
    });
}
