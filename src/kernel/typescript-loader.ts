import { existsSync } from 'node:fs';
import nodeModule from 'node:module';
import { extname, join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { initialize, load } from './source-hooks.ts';

// Module hooks belong to the process, so this is the one piece of state that apps share.
let installed: Promise<MessagePort> | undefined;

/** Makes the TypeScript files under `root` importable. */
export async function enableTypeScript(root: string): Promise<void> {
  installed ??= install(root);
  (await installed).postMessage(pathToFileURL(join(root, sep)).href);
}

async function install(root: string): Promise<MessagePort> {
  const { register: registerTsx } = await import('tsx/esm/api');
  const { port1, port2 } = new MessageChannel();
  const { registerHooks } = nodeModule as { registerHooks?: (hooks: object) => void };
  // The hooks registered last run first, so ours go in before tsx, and by the same mechanism as tsx picks.
  if (registerHooks && hasReliableSyncHooks()) {
    initialize(port2);
    registerHooks({ load });
  } else {
    nodeModule.register(`./source-hooks${extname(import.meta.url)}`, import.meta.url, {
      data: port2,
      transferList: [port2],
    });
  }
  const tsconfig = join(root, 'tsconfig.json');
  registerTsx({ tsconfig: existsSync(tsconfig) && tsconfig });
  return port1;
}

function hasReliableSyncHooks(): boolean {
  const version = process.versions.node;
  const since = ['22.22.3', '24.11.1', '25.1.0'].find((first) => first.slice(0, 3) === version.slice(0, 3)) ?? '26';
  return version.localeCompare(since, 'en', { numeric: true }) >= 0;
}
