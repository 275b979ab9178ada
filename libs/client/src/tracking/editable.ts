import type {
  IsUntyped,
  Navigations,
  NavigationShape,
  Properties,
  SchemaShape,
  Tagged,
  Untyped,
} from '../schema.js';

type Holding<Navigation extends NavigationShape, Entity> = {
  many: Entity[];
  one: Entity;
  optional: Entity | null;
}[Navigation['kind']];

/** An entity of which anything may be missing, as before it is saved. */
export type Draft<Schema extends SchemaShape, Set extends string> = Partial<Properties<Schema, Set>> &
  Tagged & {
    [Name in keyof Navigations<Schema, Set>]?: Holding<
      Navigations<Schema, Set>[Name],
      Draft<Schema, Navigations<Schema, Set>[Name]['set']>
    >;
  };

export type Trackable<Schema extends SchemaShape, Set extends string> =
  IsUntyped<Schema> extends true ? object : Draft<Schema, Set>;

/** Refuses a member that the set does not have. */
export type Exactly<Schema extends SchemaShape, Set extends string, Shape> =
  IsUntyped<Schema> extends true ? unknown : Record<Exclude<keyof Shape, keyof Draft<Schema, Set>>, never>;

type Present<Shape> = { [Name in keyof Shape]-?: undefined extends Shape[Name] ? never : Name }[keyof Shape];

/** A tracked entity. What it had is sure to be there, any other member may be set, and its related rows are drafts. */
export type Editable<Schema extends SchemaShape, Set extends string, Shape> =
  IsUntyped<Schema> extends true
    ? Record<string, Untyped>
    : Draft<Schema, Set> & Required<Pick<Draft<Schema, Set>, Present<Shape> & keyof Draft<Schema, Set>>>;
