import { isJsonObject, type Json, type JsonObject } from '#json';
import type { EntitySet } from '#model';

/** Gives the values to write, from the row as it is. */
export type Revision = (row: JsonObject) => JsonObject;

/** What a merge patch (RFC 7396) does to JSON columns. For all others it is a plain update, and needs no row. */
export function mergeRevision(set: EntitySet, values: JsonObject): Revision | undefined {
  const merged = Object.entries(values).filter(
    ([name, value]) => set.properties.get(name)?.type.edm === 'Edm.Untyped' && isJsonObject(value),
  );
  if (merged.length === 0) return undefined;
  return (row) => Object.fromEntries(merged.map(([name, patch]) => [name, merge(row[name], patch)]));
}

function merge(target: Json | undefined, patch: Json): Json {
  if (!isJsonObject(patch)) return patch;
  const members = new Map(isJsonObject(target) ? Object.entries(target) : []);
  for (const [name, value] of Object.entries(patch)) {
    if (value === null) members.delete(name);
    else members.set(name, merge(members.get(name), value));
  }
  return Object.fromEntries(members);
}
