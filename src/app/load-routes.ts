import { Endpoint, endpointRoute } from '../api/index.ts';
import type { Route } from '../http/index.ts';
import { AppFolder, inject } from '../kernel/index.ts';
import { Page, pageRoute } from '../pages/index.ts';

/** The endpoints and pages that the files in `api/` and `pages/` export. Other exports are the app's own business. */
export async function loadRoutes(): Promise<Route[]> {
  const folder = inject(AppFolder);
  const routes = new Map<unknown, Route>();
  for (const [file, exports] of [...(await folder.importAll('api')), ...(await folder.importAll('pages'))]) {
    for (const [name, item] of Object.entries(exports)) {
      // One without a path of its own is served under every name that exports it.
      if (item instanceof Endpoint) routes.set(item.path ? item : `${file} ${name}`, endpointRoute(item, file, name));
      else if (item instanceof Page) routes.set(item, await pageRoute(item, file, name));
    }
  }
  return [...routes.values()];
}
