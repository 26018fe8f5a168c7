import type { Command } from 'commander';
import { openApp, rootOf } from '../open-app.ts';
import { serveUntilStopped, stopRequested } from '../serve-until-stopped.ts';

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('serve the app')
    .action(async (_, command: Command) => {
      const app = await openApp(rootOf(command), process.stdout);
      await serveUntilStopped(app, stopRequested());
    });
}
