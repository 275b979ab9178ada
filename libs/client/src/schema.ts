import type { ExactNumber } from './http/json.js';

/** A `bigint` column: a number while that is exact. */
export type Int64 = number | bigint;

/** A `numeric` column that may have more than 15 digits: a number while that is exact. */
export type Decimal = number | bigint | ExactNumber;

/** A `json` or `jsonb` column. */
export type Json = null | boolean | Decimal | string | Json[] | { [name: string]: Json };

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- without generated types, a row may hold anything
export type Untyped = any;

export interface NavigationShape {
  readonly set: string;
  readonly kind: 'one' | 'optional' | 'many';
}

export interface SetShape {
  readonly row: object;
  readonly key: object;
  /** The values of a new row. `never` where the set cannot be written. */
  readonly create: object;
  readonly navigations: { readonly [name: string]: NavigationShape };
}

/** What `laneway types` writes. */
export interface SchemaShape {
  readonly sets: { readonly [name: string]: SetShape };
  /** The payload of each of your commands. */
  readonly commands: object;
}

interface AnySet {
  readonly row: Record<string, Untyped>;
  readonly key: Record<string, Untyped>;
  readonly create: Record<string, Untyped>;
  readonly navigations: Record<string, NavigationShape>;
}

/** Allows every name. */
export interface AnySchema {
  readonly sets: Record<string, AnySet>;
  readonly commands: Record<string, unknown>;
}

export type SetName<Schema extends SchemaShape> = keyof Schema['sets'] & string;

export type IsUntyped<Schema extends SchemaShape> = string extends SetName<Schema> ? true : false;

export type Properties<Schema extends SchemaShape, Set extends string> = Schema['sets'][Set]['row'];

export type Navigations<Schema extends SchemaShape, Set extends string> = Schema['sets'][Set]['navigations'];

/** What the gateway adds to an entity. */
export interface Tagged {
  '@odata.etag'?: string;
}

type OnlyValue<Key> = { [Name in keyof Key]: keyof Key extends Name ? Key[Name] : never }[keyof Key];

/** An object of the key's properties, or the bare value where there is only one. */
export type KeyOf<Schema extends SchemaShape, Set extends string> =
  Schema['sets'][Set]['key'] | OnlyValue<Schema['sets'][Set]['key']>;
