import { replacedAmong } from '../http/index.ts';
import { AppFolder, inject, KeelsonError } from '../kernel/index.ts';
import { ApiDeclaration, type Mounted } from './mount.ts';
import { perApp } from './per-app.ts';

async function mountExport(declaration: ApiDeclaration, file: string, name: string): Promise<Mounted> {
  try {
    return await declaration.mount(file, name);
  } catch (cause) {
    if (!(cause instanceof KeelsonError) || cause.message.startsWith(file)) throw cause;
    throw new KeelsonError(cause.code, `${file} (${name}): ${cause.message}`, { cause });
  }
}

/** What the files in `api/` export, the manifest, and the built-in routes. Other exports are the app's own business. */
export const mountApi = perApp(async (): Promise<Mounted> => {
  const [{ mountManifest }, { mountBuiltIns }] = await Promise.all([
    import('./manifest/manifest.ts'),
    import('./built-ins/mount-built-ins.ts'),
  ]);
  const parts: Mounted[] = [];
  const seen = new Set<ApiDeclaration>();
  for (const [file, exports] of await inject(AppFolder).importAll('api')) {
    for (const [name, item] of Object.entries(exports)) {
      if (!(item instanceof ApiDeclaration) || seen.has(item)) continue;
      // One without a path of its own is served under every name that exports it.
      if (item.ownPath) seen.add(item);
      parts.push(await mountExport(item, file, name));
    }
  }
  parts.push(await mountManifest());
  const routes = parts.flatMap((part) => part.routes);
  const isReplaced = replacedAmong(routes);
  const listings = parts
    .flatMap((part) => part.listings)
    .filter(({ path, source, operation: { methods } }) => !isReplaced({ methods, path, source }));
  const builtIns = mountBuiltIns(listings);
  return { routes: [...routes, ...builtIns.routes], listings: [...listings, ...builtIns.listings] };
});
