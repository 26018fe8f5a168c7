import type { TableName } from '../../database/index.ts';
import type { Entity, HiddenOf, TableOf } from '../entity-object.ts';
import type { Filter, IdOf, Operator, OrderBy } from '../filter-types.ts';

/** A table whose rows join two others. */
export interface Link {
  readonly table: string;
  readonly from: string;
  readonly to: string;
}

interface Route {
  readonly target: unknown;
  readonly isSingle: boolean;
  readonly ownColumn: string;
  readonly targetColumn: string;
  readonly link?: Link;
}

type Kind = 'one' | 'optional' | 'many' | 'linked';

/** The way from an entity's objects to another's. `belongsTo`, `hasOne`, `hasMany` and `manyToMany` make one. */
export class Relation<Target extends Entity = Entity, How extends Kind = Kind> {
  /** For the compiler only. */
  declare readonly leadsTo?: readonly [Target, How];
  /** @internal */
  readonly route: Route;

  /** @internal */
  constructor(route: Route) {
    this.route = route;
  }
}

type RelationsOf<T> = T extends { relations(): infer Relations } ? Relations : Record<never, never>;
export type TargetOf<R> = R extends { readonly leadsTo?: readonly [infer Target extends Entity, Kind] }
  ? Target
  : never;
type KindOf<R> = R extends { readonly leadsTo?: readonly [unknown, infer How] } ? How : never;

/** The names of the many-to-many relations. */
export type LinkedIn<Relations> = {
  [Name in keyof Relations]: KindOf<Relations[Name]> extends 'linked' ? Name : never;
}[keyof Relations];
export type TargetIdOf<R> = IdOf<TableOf<TargetOf<R>> & TableName>;

/** Which related objects to load, in what order, and with which relations of their own. */
export interface RelatedOptions<T extends Entity, W = With<T>> {
  /** Only those that match. */
  readonly filter?: Filter<TableOf<T>>;
  /** By default the id, lowest first. */
  readonly order?: OrderBy<TableOf<T>, HiddenOf<T>>;
  /** Their own relations to load. */
  readonly with?: W;
}

/** Relations to load into properties of the same names. */
export type With<T> = {
  readonly [Name in keyof RelationsOf<T>]?: boolean | RelatedOptions<TargetOf<RelationsOf<T>[Name]>>;
};

export type NoRelations = Record<never, never>;

type OnlyOperators<Given> = Given extends Date | Uint8Array | readonly unknown[]
  ? unknown
  : Given extends object
    ? { [Key in keyof Given]: Key extends Operator ? OnlyOperators<Given[Key]> : never }
    : unknown;

type OnlyKeys<Given, Known> = Given extends readonly unknown[]
  ? { [Index in keyof Given]: OnlyKeys<Given[Index], Known> }
  : {
      [Key in keyof Given]: Key extends 'and' | 'or' | 'not'
        ? OnlyKeys<Given[Key], Known>
        : Key extends keyof Known
          ? OnlyOperators<Given[Key]>
          : never;
    };

type OnlyKnownOptions<T extends Entity, Options> = {
  [Key in keyof Options]: Key extends 'with'
    ? OnlyKnown<T, Options[Key]>
    : Key extends keyof RelatedOptions<T>
      ? OnlyKeys<Options[Key], NonNullable<RelatedOptions<T>[Key]>>
      : never;
};

/** The compiler lets extra keys pass in an object whose type it infers. This refuses them. */
export type OnlyKnown<T, W> = {
  [Name in keyof W]: Name extends keyof RelationsOf<T>
    ? OnlyKnownOptions<TargetOf<RelationsOf<T>[Name]>, W[Name]>
    : never;
};

/** What a relation gives: a list, or one object, which may be missing. */
export type Related<R, W, IsFiltered = false> =
  KindOf<R> extends 'many' | 'linked'
    ? Loaded<TargetOf<R>, W>[]
    : Loaded<TargetOf<R>, W> | ([KindOf<R>, IsFiltered] extends ['one', false] ? never : null);

/** An object with the relations that `with` has loaded, such as `Loaded<Order, { product: true }>`. */
export type Loaded<T, W> = [keyof W] extends [never]
  ? T
  : T & {
      readonly [Name in keyof W as Name & keyof RelationsOf<T>]:
        | Related<
            RelationsOf<T>[Name & keyof RelationsOf<T>],
            W[Name] extends { readonly with: infer Inner } ? Inner : NoRelations,
            W[Name] extends { readonly filter: object } ? true : false
          >
        | (W[Name] extends true | object ? never : undefined);
    };
