import { stringifyJson } from '../http/json.js';
import { invalid } from '../laneway-error.js';
import type { Navigation, SetModel } from './model.js';

export const ETAG = '@odata.etag';

export type Entity = Record<string, unknown>;

/** Stands for a row of the database, whichever object holds it now. It is the first that did. */
export type Row = object;

/** A row as the database has it, or will once the saves under way are applied. */
export interface Snapshot {
  readonly set: SetModel;
  entity: Entity;
  /** The JSON of each property. */
  readonly values: Map<string, string>;
  /** A to-one has one row or none. */
  readonly related: Map<Navigation, Row[]>;
  /** This and the ETag may be references to the result of a save under way. A row that is deleted has neither. */
  key?: Entity;
  etag?: unknown;
  /** The to-ones whose foreign key was changed by itself, so that they may hold another row than it names. */
  strayed?: readonly Navigation[];
}

/** The snapshots of one tracked graph at one moment. */
export type Snapshots = Map<Row, Snapshot>;

/** Takes an entity, and those in it that have a key, to be as the database has them. */
export function record(snapshots: Snapshots, entity: Entity, set: SetModel): void {
  if (snapshots.has(entity)) return;
  const related: Snapshot['related'] = new Map();
  snapshots.set(entity, {
    set,
    entity,
    values: valuesOf(entity, set),
    related,
    key: keyOf(entity, set),
    etag: entity[ETAG],
  });
  for (const navigation of set.navigations) {
    const members = membersOf(entity, navigation)?.filter((member) => keyOf(member, navigation.target));
    if (members) related.set(navigation, members);
    for (const member of members ?? []) record(snapshots, member, navigation.target);
  }
}

/** Finds the row that has an entity's key. */
export function finder(snapshots: Snapshots): (entity: Entity, set: SetModel) => Row | undefined {
  let rows: Map<string, Row> | undefined;
  return (entity, set) => {
    rows ??= new Map([...snapshots].map(([row, snapshot]) => [identityOf(snapshot), row]));
    return (
      keyOf(entity, set) && rows.get([set.name, ...set.key.map((name) => stringifyJson(entity[name]))].join())
    );
  };
}

/** A row that is deleted, or is being created anew, is known by the generated key that its object still has. */
function identityOf({ set, key, values }: Snapshot): string {
  const parts = set.key.map((name) =>
    set.generated.includes(name) ? values.get(name) : stringifyJson(key?.[name]),
  );
  return [set.name, ...parts].join();
}

/** The entities in a navigation. Undefined where it is not expanded. */
export function membersOf(entity: Entity, { name, many }: Navigation): Entity[] | undefined {
  const value = entity[name];
  if (value === undefined) return undefined;
  const members = [value ?? []].flat();
  if (many === Array.isArray(value) && members.every((member) => Object(member) === member))
    return members as Entity[];
  throw invalid(`${name} must be ${many ? 'an array of entities' : 'an entity'}.`);
}

export function valuesOf(entity: Entity, { navigations }: SetModel): Snapshot['values'] {
  const isProperty = ([name, value]: [string, unknown]): boolean =>
    value !== undefined && !name.includes('@') && !navigations.some((navigation) => navigation.name === name);
  return new Map(
    Object.entries(entity)
      .filter(isProperty)
      .map(([name, value]) => [name, stringifyJson(value)]),
  );
}

export function keyOf(entity: Entity, { name, key }: SetModel): Entity | undefined {
  // Only a row that was read without its key has this, and it must not be taken for a new one.
  if (entity['@odata.id']) throw invalid(`Select the key of ${name} to track it.`);
  if (key.some((part) => (entity[part] ?? null) === null)) return undefined;
  return Object.fromEntries(key.map((part) => [part, entity[part]]));
}
