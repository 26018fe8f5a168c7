import type { Listing } from '../mount.ts';
import { type Declaration, operationFor } from '../operation.ts';

export const SOURCE = 'Keelson';

/** An operation of Keelson's own at `/api/<name>`, by default for GET. */
export function builtIn(name: string, declaration: Declaration): Listing {
  return {
    name: name.replace('/', '.'),
    path: `/api/${name}`,
    source: SOURCE,
    operation: operationFor(name, { methods: ['GET'], ...declaration }),
  };
}
