// The process that `keelson dev` starts anew after every change.
import { ConfigService } from '../config/index.ts';
import { writeTableTypes } from '../entities/index.ts';
import { AppFolder, inject, KeelsonError } from '../kernel/index.ts';
import { ConsoleLogger } from '../logging/index.ts';
import { Migrator } from '../migrations/index.ts';
import { exitAfter } from './exit.ts';
import { openApp } from './open-app.ts';
import { serveUntilStopped } from './serve-until-stopped.ts';
import { stopRequested } from './stopping.ts';
import { unexportedDeclarations } from './unexported.ts';

const stop = stopRequested();

await exitAfter(async () => {
  const app = await openApp(process.cwd(), process.stdout);
  await app.run(async () => {
    if (inject(ConfigService).get('app.env') === 'production') {
      const message = 'dev runs migrations as soon as they are saved, so it refuses APP_ENV=production. Use serve.';
      throw new KeelsonError('command_failed', message);
    }
    const log = new ConsoleLogger({ level: 'info' });
    const report = (line: string): void =>
      log.log(line.startsWith('Warning: ') ? 'warning' : 'info', line.replace(/^Warning: /, ''));
    // Saving a file is no order to record it as run while it is empty, or to destroy data.
    await inject(Migrator).migrate({ report, holdEmpty: true, holdLosses: true });
    await writeTableTypes();
    for (const warning of unexportedDeclarations(inject(AppFolder))) log.warning(warning);
  });
  // With a callback, a parent that has just let go is no uncaught error.
  process.send?.('migrated', () => {});
  await serveUntilStopped(app, stop, true);
});
