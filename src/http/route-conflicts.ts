import { isFromModule, KeelsonError } from '../kernel/index.ts';
import { type Route, shapeOf } from './route.ts';

type Place = Pick<Route, 'methods' | 'path' | 'source'>;

/** Says of a module's route whether one of the app's own takes its place. */
export function replacedAmong(routes: readonly Place[]): (route: Place) => boolean {
  const keysOf = ({ methods, path }: Place): string[] => methods.map((method) => `${method} ${shapeOf(path)}`);
  const taken = new Set(routes.filter(({ source }) => !isFromModule(source)).flatMap(keysOf));
  return (route) => isFromModule(route.source) && keysOf(route).some((key) => taken.has(key));
}

export function refuseConflicts(routes: readonly Place[]): void {
  const taken = new Map<string, string>();
  for (const { methods, path, source } of routes) {
    for (const method of methods) {
      const key = `${method} ${shapeOf(path)}`;
      const other = taken.get(key);
      if (other) {
        throw new KeelsonError(
          'route_conflict',
          `${other} and ${source} both answer ${method} ${path}. Give one another path.`,
        );
      }
      taken.set(key, source);
    }
  }
}
