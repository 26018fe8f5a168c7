import { isSecretSetting, KeelsonError, messageOf, Redactor } from '../kernel/index.ts';

function describe(error: unknown): string {
  if (!(error instanceof KeelsonError)) return (error instanceof Error && error.stack) || messageOf(error);
  // When an app's own file threw, the frames in the app say where.
  const stack = error.code === 'file_unreadable' && error.cause instanceof Error ? (error.cause.stack ?? '') : '';
  const frames = stack
    .split('\n')
    .filter((line) => /^\s+at /.test(line) && !/node:|node_modules|<anonymous>\)$/.test(line));
  return [`Error [${error.code}]: ${error.message}`, ...frames.slice(0, 3)].join('\n');
}

/** Runs a command, prints its failure, and ends the process, which a timer in the app would otherwise keep alive. */
export async function exitAfter(work: () => Promise<unknown>): Promise<void> {
  const streams = [process.stdout, process.stderr];
  // A reader that goes away, as `head` does, is no reason to stop in the middle of the work.
  for (const stream of streams) stream.on('error', () => {});
  try {
    await work();
  } catch (error) {
    // The app may not have come far enough to have a redactor, but its variables are here.
    const redactor = new Redactor();
    for (const [name, value = ''] of Object.entries(process.env))
      if (name !== 'PWD' && isSecretSetting(name)) redactor.addSecret(value);
    console.error(redactor.text(describe(error)));
    process.exitCode = 1;
  }
  for (const stream of streams) await new Promise((done) => stream.write('', done));
  process.exit();
}
