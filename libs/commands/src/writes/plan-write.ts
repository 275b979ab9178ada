import type { Caller } from '#config';
import type { Json, JsonObject } from '#json';
import { type Property, toDatabaseText } from '#model';
import type { Definitions } from '../command.js';
import { type BuiltIn, CHANGE_SET, type ChangeSetType } from './built-in.js';
import { checkRowWrite } from './check-row-write.js';
import { type Guard, guardFor } from './guard.js';
import type { Precondition } from './preconditions.js';

/** A built-in command, ready to be bound to a statement. */
export interface Write extends BuiltIn {
  /** Those that are given a value. */
  readonly columns: readonly Property[];
  /** As Postgres reads them. The key is empty for a create. */
  readonly key: readonly (string | null)[];
  readonly values: readonly (string | null)[];
  readonly guard: Guard | undefined;
  readonly precondition: Precondition | undefined;
  /** Names the row, where that is known beforehand. */
  readonly row: string | undefined;
  /** Writes of one shape, to different rows, may share a statement. One with no shape may not. */
  readonly shape: string | undefined;
}

/** An upsert is planned as its update. Where that finds no row, `applyRowWrite` goes on. */
export function planWrite(
  definitions: Definitions,
  type: BuiltIn | ChangeSetType,
  payload: Json,
  caller: Caller,
): Write {
  return writePlanner(definitions, type, caller)(payload);
}

/** Plans any number of one caller's writes of one type. The caller's rules are compiled once for them all. */
export function writePlanner(
  definitions: Definitions,
  type: BuiltIn | ChangeSetType,
  caller: Caller,
): (payload: Json) => Write {
  if (type.verb === CHANGE_SET) throw new TypeError('A change set takes more than one statement');
  const { set, verb } = type;
  const guard = guardFor(definitions, type, caller);
  const keyParts = verb === 'create' ? [] : set.key;
  const others = [...set.properties.values()].filter((property) => !keyParts.includes(property));
  const kind = `${guard ? JSON.stringify(caller) : ''} ${set.name} ${verb}`;
  return (payload) => {
    const checked = checkRowWrite(type, payload);
    const { key, values, lane } = checked;
    // The key's own constraint is what keeps a create from a row that exists.
    const precondition = verb === 'create' ? undefined : checked.precondition;
    const columns = others.filter(({ name }) => Object.hasOwn(values, name));
    const shape = columns.reduce((text, { name }) => `${text} ${name}`, precondition ? `${kind}?` : kind);
    return {
      set,
      verb,
      columns,
      key: databaseTexts(keyParts, key),
      values: databaseTexts(columns, values),
      guard,
      precondition,
      row: lane ?? undefined,
      shape: set.independentRows ? shape : undefined,
    };
  };
}

export function databaseTexts(properties: readonly Property[], values: JsonObject): (string | null)[] {
  return properties.map((property) => toDatabaseText(property, values[property.name] ?? null));
}
