import { z } from 'zod';
import { ConfigService } from '../config/index.ts';
import { entity } from '../entities/index.ts';
import { inject } from '../kernel/index.ts';
import type { Migration } from '../migrations/index.ts';

export const MOST_ROUTES = 5000;
export const ACTIONS = ['redirect_permanently', 'redirect_temporary', 'static', 'dynamic'] as const;
const [LONGEST_PATTERN, LONGEST_TARGET] = [500, 1000];

/** A row of `sys_routes`. */
export interface StoredRoute {
  readonly id: number;
  /** A regular expression for the whole path, in any letter case. */
  readonly pattern: string;
  /** A redirect with 308 or 307, a file, or a document. */
  readonly action: (typeof ACTIONS)[number];
  /** An address, the path of a file in `public/`, or a document's name. In the first two, `$1`… stand for the pattern's groups. */
  readonly target: string;
  /** The document's view, with `$1`… likewise. */
  readonly extra: string | null;
  /** Lower comes first. */
  readonly position: number;
  /** With false it is kept, and matches nothing. */
  readonly active: boolean;
}

export const routeSchema = (): z.ZodType<Omit<StoredRoute, 'id'>> =>
  z.strictObject({
    pattern: z.string().trim().min(1).max(LONGEST_PATTERN),
    action: z.enum(ACTIONS),
    target: z.string().trim().min(1).max(LONGEST_TARGET),
    extra: z
      .string()
      .trim()
      .max(LONGEST_PATTERN)
      .nullable()
      .transform((extra) => extra || null),
    position: z.int32(),
    active: z.boolean(),
  });

export class RouteRow extends entity('sys_routes') {}

/** Every route, in the order in which they are tried. */
export async function readRoutes(): Promise<StoredRoute[]> {
  const rows = await RouteRow.getObjects({ order: { position: 'asc', id: 'asc' }, limit: MOST_ROUTES });
  return rows.map((row) => row.getBaseFields() as unknown as StoredRoute);
}

const TABLE: Migration = {
  up: {
    actions: [
      {
        type: 'create_table',
        table_name: 'sys_routes',
        fields: [
          { name: 'pattern', type: 'varchar', size: LONGEST_PATTERN },
          { name: 'action', type: 'varchar', size: 30 },
          { name: 'target', type: 'varchar', size: LONGEST_TARGET },
          { name: 'extra', type: 'varchar', size: LONGEST_PATTERN, null: true },
          { name: 'position', type: 'int', default: 0 },
          { name: 'active', type: 'boolean', default: true },
        ],
      },
    ],
  },
};

export function routeMigrations(): Record<string, Migration> {
  return inject(ConfigService).get('pages.stored_routes') ? { '2026_12_21_000200_create_routes': TABLE } : {};
}
