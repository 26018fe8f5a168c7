import { resolve } from 'node:path';
import type { Command } from 'commander';
import { npm } from '../npm.ts';
import { scaffold } from '../scaffold.ts';

export function addNew(program: Command): void {
  program
    .command('new <dir>')
    .description('make a new app')
    .option('--no-install', 'leave out npm install')
    .action((dir: string, { install }: { install: boolean }) => {
      const root = resolve(dir);
      scaffold(root);
      console.log(`Made the app in ${root}`);
      if (install) {
        console.log('Installing packages. Without a prebuilt binary, better-sqlite3 compiles for a minute or two.');
        npm('install', root, 'inherit');
      }
      const steps = [
        `cd ${/^[\w./-]+$/.test(dir) ? dir : `"${dir}"`}`,
        ...(install ? [] : ['npm install']),
        'npm run dev',
      ];
      console.log(`\nNext:\n${steps.map((step) => `  ${step}`).join('\n')}`);
    });
}
