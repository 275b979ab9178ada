import type { Caller } from '#config';
import type { Json, JsonObject } from '#json';
import { type Property, toDatabaseText } from '#model';
import type { Definitions } from '../command.js';
import type { BuiltIn } from './built-in.js';
import { checkWrite } from './check-write.js';
import { type Guard, guardFor } from './guard.js';

/** A built-in command, ready to be bound to a statement. */
export interface Write extends BuiltIn {
  /** Those that are given a value. */
  readonly columns: readonly Property[];
  /** As Postgres reads them. The key is empty for a create. */
  readonly key: readonly (string | null)[];
  readonly values: readonly (string | null)[];
  readonly guard: Guard | undefined;
  /** Names the row, where that is known beforehand. */
  readonly row: string | undefined;
  /** Writes of one shape, to different rows, may share a statement. One with no shape may not. */
  readonly shape: string | undefined;
}

export function planWrite(
  definitions: Definitions,
  { set, verb }: BuiltIn,
  payload: Json,
  caller: Caller,
): Write {
  const guard = guardFor(definitions, { set, verb }, caller);
  const { key, values, lane } = checkWrite({ set, verb }, payload);
  const keyParts = verb === 'create' ? [] : set.key;
  const columns = [...set.properties.values()].filter(
    (property) => Object.hasOwn(values, property.name) && !keyParts.includes(property),
  );
  const shape = [
    set.name,
    verb,
    ...columns.map(({ name }) => name),
    guard ? JSON.stringify(caller) : '',
  ].join(' ');
  return {
    set,
    verb,
    columns,
    key: texts(keyParts, key),
    values: texts(columns, values),
    guard,
    row: lane ?? undefined,
    shape: set.independentRows ? shape : undefined,
  };
}

function texts(properties: readonly Property[], values: JsonObject): (string | null)[] {
  return properties.map((property) => toDatabaseText(property, values[property.name] ?? null));
}
