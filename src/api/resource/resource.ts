import { z } from 'zod';
import type { ColumnOf, InputOf } from '../../database/index.ts';
import type { Entity, EntityType, FieldsOf, IdOf, NumberedPage, TableOf } from '../../entities/index.ts';
import type { UserUnder } from '../../http/index.ts';
import { type Access, checkPath, rulesFor } from '../../http/index.ts';
import { checkOptions, KeelsonError } from '../../kernel/index.ts';
import { type CallOptions, callInProcess } from '../call-in-process.ts';
import type { Contract } from '../contract.ts';
import { ApiDeclaration, type Mounted, mountEach, placeOf } from '../mount.ts';
import { POLICY_OPTIONS, type Policy } from '../operation.ts';
import { perApp } from '../per-app.ts';
import {
  ACTIONS,
  type Action,
  type Items,
  type ResourceDeclaration,
  resourceOperations,
} from './resource-operations.ts';

type AccessByAction = { readonly [Name in Action]?: Access };
type Writable<T extends Entity> = readonly (keyof InputOf<TableOf<T>>)[] | z.ZodObject;

/** What `resource()` takes. */
export interface ResourceOptions<T extends Entity, Rules extends AccessByAction, Field, Written, Path>
  extends Omit<Policy, 'access'> {
  /** The operations that exist, each with its access. `{}` lets anyone in. */
  readonly access: Rules & NoInfer<Record<Exclude<keyof Rules, Action>, never>>;
  /** By default `/api/<file>` for a default export, or `/api/<file>/<export>`. */
  readonly path?: Path;
  /** What a client sees besides the id. By default the base fields that are not hidden. */
  readonly fields?: readonly Field[];
  /** What a client may write: columns, or a schema for them. */
  readonly writable?: Written;
  /** Values that every row must have, such as `{ owner_id: user.id }`. Other rows do not exist, and new ones get these. */
  readonly scope?: (context: {
    readonly user: UserUnder<NoInfer<Rules>[keyof NoInfer<Rules>]>;
    readonly action: keyof NoInfer<Rules>;
  }) => Partial<InputOf<TableOf<T>>> | Promise<Partial<InputOf<TableOf<T>>>>;
}

interface Tests<Value> {
  in?: readonly Value[];
  gt?: Value;
  gte?: Value;
  lt?: Value;
  lte?: Value;
  contains?: Value & string;
  startsWith?: Value & string;
  ignoreCase?: boolean;
}

interface ListInput<Shown> {
  /** Counted from 1. */
  page?: number;
  /** From 1 to 100; by default 20. */
  perPage?: number;
  /** A field, with `-` before it for the highest first. */
  order?: (keyof Shown & string) | `-${keyof Shown & string}`;
  /** For each field, a value or the tests that it must pass. */
  filter?: { [Name in keyof Shown]?: Shown[Name] | Tests<NonNullable<Shown[Name]>> };
}

interface Signatures<Id, Shown, Values> {
  list: [methods: 'GET', suffix: '', input: ListInput<Shown>, output: NumberedPage<Shown>];
  read: ['GET', '/:id', { id: Id }, Shown];
  create: ['POST', '', Values, Shown];
  update: ['PATCH' | 'PUT', '/:id', Partial<Values> & { id: Id }, Shown];
  delete: ['DELETE', '/:id', { id: Id }, undefined];
}

type AnySignatures = Record<Action, [unknown, unknown, unknown, unknown]>;

/** The operations on an entity's rows. Make it with `resource()`. */
export class Resource<
  S extends AnySignatures = AnySignatures,
  Rules extends AccessByAction = AccessByAction,
  Path = string | undefined,
> extends ApiDeclaration {
  /** For the compiler only. */
  declare readonly contract?: {
    [Name in keyof Rules & Action]: Rules[Name] extends { public: false }
      ? never
      : Contract<S[Name][0], Path, S[Name][1], S[Name][2], S[Name][3], never>;
  }[keyof Rules & Action];
  /** @internal */
  readonly ownPath: string | undefined;
  readonly #operations: () => ReturnType<typeof resourceOperations>;

  /** @internal */
  constructor(type: Items, { path, ...declaration }: ResourceDeclaration & { readonly path?: string }) {
    super();
    this.ownPath = path;
    this.#operations = perApp(() => resourceOperations(type, declaration));
  }

  /** Runs one of the operations in this process, with the same checks as over HTTP. */
  async call<Name extends keyof Rules & Action>(
    action: Name,
    input: S[Name][2],
    options?: CallOptions,
  ): Promise<S[Name][3]> {
    const operation = (await this.#operations()).get(action);
    if (operation) return callInProcess(operation, input, options);
    throw new KeelsonError('declaration_invalid', `The access of this resource does not list "${action}".`);
  }

  /** @internal */
  async mount(file: string, exported: string): Promise<Mounted> {
    const { name, path, source } = placeOf(file, exported, this.ownPath);
    const pathFor = (action: Action): string =>
      action === 'list' || action === 'create' ? path : `${path.replace(/\/$/, '')}/:id`;
    const operations = [...(await this.#operations())];
    return mountEach(
      operations.map(([action, operation]) => ({
        name: `${name}.${action}`,
        path: pathFor(action),
        source,
        operation,
      })),
    );
  }
}

type Shown<T extends Entity, Field> = Pick<FieldsOf<T>, (Field | 'id') & keyof FieldsOf<T>>;
type ValuesFor<T extends Entity, Written> = Written extends z.ZodObject
  ? z.input<Written>
  : Written extends readonly (infer Name)[]
    ? Pick<InputOf<TableOf<T>>, Name & keyof InputOf<TableOf<T>>>
    : never;

/** Gives an entity the operations list, read, create, update and delete, as far as `access` names them. Export it from a file in `api/`. */
export function resource<
  T extends Entity,
  const Rules extends AccessByAction,
  Field extends keyof FieldsOf<T> & ColumnOf<TableOf<T>> = keyof FieldsOf<T> & ColumnOf<TableOf<T>>,
  const Written extends Writable<T> = [],
  Path extends string | undefined = undefined,
>(
  type: EntityType<T>,
  options: ResourceOptions<T, Rules, Field, Written, Path>,
): NoInfer<Resource<Signatures<IdOf<TableOf<T>>, Shown<T, Field>, ValuesFor<T, Written>>, Rules, Path>> {
  const invalid = (message: string): KeelsonError => new KeelsonError('declaration_invalid', message);
  checkOptions('resource()', options, ['path', 'fields', 'writable', 'scope', ...POLICY_OPTIONS]);
  const { access, path, writable, fields = [], scope } = options as ResourceDeclaration & { path?: string };
  checkOptions('The access of resource()', access, ACTIONS);
  for (const [action, rules] of Object.entries(access)) rulesFor(`resource() for ${action}`, rules ?? null, []);
  if (path !== undefined) checkPath('resource()', path);
  if (path?.includes(':'))
    throw invalid('The path of resource() takes no parameters. Filter its list, or write an endpoint.');
  if (!Array.isArray(fields) || typeof (scope ?? resource) !== 'function')
    throw invalid('In resource(), "fields" is a list and "scope" a function.');
  if ((access.create ?? access.update ?? writable) && !Array.isArray(writable) && !(writable instanceof z.ZodObject)) {
    throw invalid("resource() needs to be told what clients may write, such as writable: ['title'].");
  }
  return new Resource(type as unknown as Items, options as ResourceDeclaration);
}
