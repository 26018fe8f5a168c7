import { z } from 'zod';
import type { Dialect } from '../../database/index.ts';
import { strictObject } from '../../kernel/index.ts';
import type { Change } from '../changes/change.ts';
import { parseOrRefuse, refuse } from '../refusal.ts';
import type { sqlText } from '../scalars.ts';

/** What reading an action can depend on. The state of the database is not among it. */
export interface Reading {
  readonly dialect: Dialect;
  /** Whether the file's SQL is MySQL's throughout, as in a PHP file. */
  readonly fromMysql: boolean;
  warn(text: string): void;
  /** Reads another action, for one that stands for several. */
  read(action: unknown): Promise<Change[]>;
}

/** One type of action: its keys, and the changes that it stands for. */
export interface ActionType<Input> {
  readonly type: string;
  /** Only the type of this is used. */
  readonly input?: Input;
  /** @internal */
  read(action: unknown, reading: Reading): Change[] | Promise<Change[]>;
}

export function actionType<const Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
  changes: (action: z.output<z.ZodObject<Shape>>, reading: Reading) => Change[] | Promise<Change[]>,
): ActionType<{ type: Type } & z.input<z.ZodObject<Shape>>> {
  const schema = strictObject({ ...shape, type: z.string() }) as unknown as z.ZodObject<Shape>;
  return { type, read: (action, reading) => changes(parseOrRefuse(schema, action), reading) };
}

/** The SQL for the database at hand. */
export function sqlFor(given: z.output<typeof sqlText>, { dialect }: Reading): string {
  return typeof given === 'string'
    ? given
    : (given[dialect.name] ?? refuse(`there is no SQL for ${dialect.name}. Give '' if it needs none`));
}
