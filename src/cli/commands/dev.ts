import { once } from 'node:events';
import { existsSync, type Stats } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { Command } from 'commander';
import { KeelsonError } from '../../kernel/index.ts';
import { DevProcess } from '../dev-process.ts';
import { rootOf } from '../open-app.ts';
import { stopRequested } from '../stopping.ts';

const UNWATCHED = /^(?:storage|public|tests|vendor)(?:\/|$)|(?:^|\/)(?:node_modules(?:\/|$)|\.(?!env))/;
const SOURCE = /(?<!\.d|\.test)\.(?:tsx|m?ts|m?js|json)$|^\.env(?:\.[\w-]+)*$|^(?:migrations|db_scheme)\//;
/** Editors and git write several files in a burst, which should cost one restart. */
const SETTLE = 100;

async function develop(root: string): Promise<void> {
  if (!existsSync(join(root, 'config'))) {
    throw new KeelsonError('config_file_missing', `${root} has no config folder. Check that this is the app's folder.`);
  }
  const stop = stopRequested();
  const nameOf = (path: string): string => relative(root, path).replaceAll(sep, '/');
  const ignored = (path: string, stats?: Stats): boolean =>
    UNWATCHED.test(nameOf(path)) || (stats?.isFile() === true && !SOURCE.test(nameOf(path)));
  const watcher = (await import('chokidar')).watch(root, { ignoreInitial: true, ignored });
  await once(watcher, 'ready');
  watcher.on('error', (error) => console.error(`Changes may go unnoticed: ${error}`));

  let running = Promise.resolve(new DevProcess(root));
  let timer: NodeJS.Timeout | undefined;
  watcher.on('all', (event, path) => {
    if (event.endsWith('Dir')) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      console.error(`${nameOf(path)} changed`);
      running = running.then((server) => server.stop()).then(() => new DevProcess(root));
    }, SETTLE);
  });

  await stop;
  await watcher.close();
  clearTimeout(timer);
  await (await running).stop();
}

export function addDev(program: Command): void {
  program
    .command('dev')
    .description('migrate and serve, and do so again whenever a file changes')
    .action((_, command: Command) => develop(rootOf(command)));
}
