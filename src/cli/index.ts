import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { PACKAGE_ROOT } from './package-info.ts';

/** The app's own Keelson, if that is another copy. Its files import that one, so that one has to run them. */
function otherCopy(args: string[]): string | undefined {
  const { values, positionals } = parseArgs({ args, strict: false, options: { root: { type: 'string' } } });
  if (positionals[0] === 'new') return undefined;
  try {
    const require = createRequire(resolve(String(values.root ?? '.'), 'package.json'));
    const folder = dirname(require.resolve('keelson/package.json'));
    return realpathSync(folder) === realpathSync(PACKAGE_ROOT) ? undefined : folder;
  } catch {
    return undefined;
  }
}

/** The `keelson` command. */
export async function main(argv: string[]): Promise<void> {
  const other = otherCopy(argv.slice(2));
  if (other) await import(pathToFileURL(join(other, 'bin', 'keelson.js')).href);
  else await (await import('./program.ts')).runProgram(argv);
}
