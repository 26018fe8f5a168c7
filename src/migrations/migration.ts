import { z } from 'zod';
import { isPlainObject, strictObject } from '../kernel/index.ts';
import { createTableSchema } from './actions/create-table.ts';
import { at, refuse } from './refusal.ts';

const actionSchema = z.discriminatedUnion('type', [createTableSchema], { error: 'Expected create_table.' });
const direction = strictObject({ actions: z.array(z.unknown()) });
const fileSchema = strictObject({ up: direction, down: direction.optional() });

/** One change to the database. */
export type Action = z.input<typeof actionSchema>;

/** What a file in `migrations/` exports. */
export interface Migration {
  readonly up: { readonly actions: readonly Action[] };
  readonly down?: { readonly actions: readonly Action[] };
}

/** Gives a migration file its types: `export default migration({ up: { actions: […] } })`. */
export function migration(definition: Migration): Migration {
  return definition;
}

function parse<T>(schema: z.ZodType<T>, value: unknown): T {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  return refuse(
    error.issues.map(({ path, message }) => (path.length > 0 ? `${path.join('.')}: ${message}` : message)).join(' '),
  );
}

/** The checked `up` actions of a file's default export. */
export function readActions(file: string, exported: unknown): z.output<typeof actionSchema>[] {
  if (!isPlainObject(exported)) refuse(`${file} must have: export default migration({ up: { actions: […] } })`);
  const { up } = at(file, () => parse(fileSchema, 'actions' in exported ? { up: exported } : exported));
  return up.actions.map((action, index) => at(`${file}, action ${index + 1}`, () => parse(actionSchema, action)));
}
