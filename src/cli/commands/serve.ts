import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { ConfigService } from '../../config/index.ts';
import { inject, KeelsonError } from '../../kernel/index.ts';
import { WORKER_NUMBER } from '../../monitoring/index.ts';
import { heldInMemory } from '../held-in-memory.ts';
import { openApp, rootOf } from '../open-app.ts';
import { serveUntilStopped } from '../serve-until-stopped.ts';
import { stopRequested } from '../stopping.ts';

const MOST_WORKERS = 256;

function parseWorkers(text: string): number {
  if (text.toLowerCase() === 'auto') return availableParallelism();
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MOST_WORKERS) return Number(text);
  throw new KeelsonError('command_failed', `--workers takes auto, or a whole number from 1 to ${MOST_WORKERS}.`);
}

function requireShareable(): void {
  const keys = heldInMemory(inject(ConfigService));
  if (keys.length === 0) return;
  const message = `Each worker would have data of its own in memory. Change ${keys.join(' and ')}, or leave out --workers.`;
  throw new KeelsonError('command_failed', message);
}

async function serve({ runJobs, workers }: { runJobs?: true; workers?: number }, command: Command): Promise<void> {
  if (workers && !(process.env[WORKER_NUMBER] && process.send)) {
    const { Supervisor } = await import('../supervisor.ts');
    if (!(await new Supervisor(workers).run(stopRequested()))) process.exitCode = 1;
    return;
  }
  const app = await openApp(rootOf(command), process.stdout);
  const stops = [stopRequested()];
  if (workers) {
    app.run(requireShareable);
    stops.push(app.run((await import('../supervisor.ts')).replacement));
  }
  await serveUntilStopped(app, Promise.race(stops), runJobs ?? false);
  if (workers) await (await import('../supervisor.ts')).takeLeave();
}

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('serve the app')
    .option('--run-jobs', 'also run the jobs of every queue in this process')
    .option('--workers <count>', 'serve from this many processes, or with auto from one for each core', parseWorkers)
    .action(serve);
}
