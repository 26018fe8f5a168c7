import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import nodeModule from 'node:module';
import { extname, join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { type Announcement, initialize, load } from './source-hooks.ts';

// Module hooks belong to the process, so this is the one piece of state that apps share.
let installed: Promise<MessagePort> | undefined;

/** Makes the TypeScript files under `root` importable. */
export async function enableTypeScript(root: string): Promise<void> {
  installed ??= install(root);
  (await installed).postMessage({ root: pathToFileURL(join(root, sep)).href } satisfies Announcement);
}

/** Imports a module that is in no file. A `data:` URL would be sent along with each of its imports, whole. */
export async function importText(root: string, text: string): Promise<Record<string, unknown>> {
  await enableTypeScript(root);
  const url = `data:text/javascript,//${randomUUID()}`;
  (await installed)?.postMessage({ url, text } satisfies Announcement);
  return import(url);
}

async function install(root: string): Promise<MessagePort> {
  const { port1, port2 } = new MessageChannel();
  const { registerHooks } = nodeModule as { registerHooks?: (hooks: object) => void };
  const tsconfig = existsSync(join(root, 'tsconfig.json')) && join(root, 'tsconfig.json');
  // The hooks registered last run first, so ours go in before tsx, and by the same mechanism as tsx picks.
  if (registerHooks && hasReliableSyncHooks()) {
    const { register: registerTsx } = await import('tsx/esm/api');
    initialize(port2);
    registerHooks({ load });
    registerTsx({ tsconfig });
  } else {
    // These hooks run on another thread. Going through tsx's API would load all of tsx on this one too.
    const [parentURL, tsxHooks] = [import.meta.url, import.meta.resolve('tsx/esm')];
    nodeModule.register(`../kernel/source-hooks${extname(parentURL)}`, {
      parentURL,
      data: port2,
      transferList: [port2],
    });
    nodeModule.register(`${tsxHooks}?keelson`, { parentURL, data: { tsconfig } });
    process.setSourceMapsEnabled(true);
  }
  return port1;
}

function hasReliableSyncHooks(): boolean {
  const version = process.versions.node;
  const since = ['22.22.3', '24.11.1', '25.1.0'].find((first) => first.slice(0, 3) === version.slice(0, 3)) ?? '26';
  return version.localeCompare(since, 'en', { numeric: true }) >= 0;
}
