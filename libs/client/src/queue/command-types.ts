import type { IsUntyped, Json, Properties, SchemaShape, SetName, Tagged, Untyped } from '../schema.js';
import type { Outcome } from './deliver.js';
import type { Reference } from './reference.js';

/** A value in which a reference may stand anywhere. */
type Referring<Value> = Json extends Value
  ? unknown
  : Reference | Inside<Value> | (string extends Value ? Date : never);

type Inside<Value> = Value extends object ? { [Name in keyof Value]: Referring<Value[Name]> } : Value;

type WritableSet<Schema extends SchemaShape> = {
  [Set in SetName<Schema>]: [Schema['sets'][Set]['create']] extends [never] ? never : Set;
}[SetName<Schema>];

interface Addressed<Key> {
  key: Key;
  ifMatch?: string;
  ifNoneMatch?: string;
}

interface BuiltIns<Key, Values> {
  create: { key?: Key; values: Values; ifNoneMatch?: string };
  update: Addressed<Key> & { values: Partial<Values>; upsert?: boolean };
  replace: Addressed<Key> & { values: Omit<Values, keyof Key> & Partial<Key>; upsert?: boolean };
  delete: Addressed<Key>;
}

type Verb = keyof BuiltIns<unknown, unknown>;

export type CommandType<Schema extends SchemaShape> =
  (keyof Schema['commands'] & string) | `${WritableSet<Schema>}.${Verb}` | '$changeset';

type Payload<Schema extends SchemaShape, Type> = Type extends keyof Schema['commands']
  ? Schema['commands'][Type]
  : Type extends `${infer Set}.${infer Action extends Verb}`
    ? BuiltIns<Schema['sets'][Set]['key'], Schema['sets'][Set]['create']>[Action]
    : unknown;

/** The payload may be left out only where nothing is known of it. */
export type PayloadArguments<Schema extends SchemaShape, Type> =
  unknown extends Payload<Schema, Type> ? [payload?: unknown] : [payload: Referring<Payload<Schema, Type>>];

export type ResultOf<Schema extends SchemaShape, Type> =
  IsUntyped<Schema> extends true
    ? Untyped
    : Type extends keyof Schema['commands']
      ? Untyped
      : Type extends `${infer Set}.${Exclude<Verb, 'delete'>}`
        ? Properties<Schema, Set> & Tagged
        : Untyped;

/** The promise of a queued command's outcome. */
export interface Sent<Result = Untyped> extends Promise<Outcome<Result>> {
  /** Stands for this part of the result in a later command of the same queue, such as `ref('Id')`. */
  ref(name?: keyof Result & (string | number), ...deeper: (string | number)[]): Reference;
}
