import { loadRoutes } from '../../app/index.ts';
import { shapeOf } from '../../http/index.ts';
import { KeelsonError } from '../../kernel/index.ts';

/** Refuses a path that has a route already. A second one would stop the app, or take the place of one of Keelson's unnoticed. */
export async function requireFreePath(path: string, method: 'GET' | 'POST'): Promise<void> {
  // One half-written file must not keep others from being made.
  const { routes } = await loadRoutes().catch(() => ({ routes: [] }));
  const other = routes.find((route) => shapeOf(route.path) === shapeOf(path) && route.methods.includes(method));
  if (other) throw new KeelsonError('command_failed', `${other.source} answers ${path} already. Choose another name.`);
}
