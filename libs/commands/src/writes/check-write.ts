import { type ErrorDetail, LanewayError, validationFailed } from '#errors';
import { isJsonObject, type Json, type JsonObject } from '#json';
import { canonicalKey, canonicalValue, checkKey, checkValues, type EntitySet } from '#model';
import type { BuiltIn } from './built-in.js';

export interface CheckedWrite {
  readonly key: JsonObject;
  /** For a create, the key is among these. */
  readonly values: JsonObject;
  /** The row's lane. Null for a create that leaves the key to the database, undefined where it hangs on a reference. */
  readonly lane: string | null | undefined;
}

/** Checks a built-in's payload against the model. `referenced` are the places whose values are not known yet. */
export function checkWrite(
  { set, verb }: BuiltIn,
  payload: Json,
  referenced: readonly string[] = [],
): CheckedWrite {
  if (set.readOnly || set.key.length === 0) {
    throw new LanewayError('ReadOnly', `${set.name} is read-only.`, { headers: { Allow: 'GET, HEAD' } });
  }
  if (referenced.some((place) => ['', 'key', 'values'].includes(place)))
    return { key: {}, values: {}, lane: undefined };

  const given = readPayload(payload);
  const values = verb === 'create' ? { ...given.key, ...given.values } : given.values;
  const key = verb === 'create' ? keyAmong(set, values) : given.key;
  const unknownYet = new Set(referenced.map((place) => place.split('/')[1]));
  const known = ({ target }: ErrorDetail): boolean => !unknownYet.has(target?.split('/')[0]);

  const details = [
    ...(verb === 'create'
      ? checkKey(set, given.key).filter(({ code }) => code === 'UnknownProperty')
      : checkKey(set, key)),
    ...(verb === 'delete' ? noValues(values) : checkValues(set, values, verb)),
  ].filter(known);
  if (details.length > 0) throw validationFailed(details);
  if (set.key.some(({ name }) => unknownYet.has(name))) return { key, values, lane: undefined };

  checkKeyIsKept(set, given.key, given.values);
  const isKeyed = set.key.every(({ name }) => Object.hasOwn(key, name));
  return { key, values, lane: isKeyed ? `${set.name}/${canonicalKey(set, key)}` : null };
}

function readPayload(payload: Json): { key: JsonObject; values: JsonObject } {
  const { key = {}, values = {}, ...others } = isJsonObject(payload) ? payload : { key: null };
  if (isJsonObject(key) && isJsonObject(values) && Object.keys(others).length === 0) return { key, values };
  const message = 'The payload of a built-in command is { "key": { … }, "values": { … } }.';
  throw new LanewayError('InvalidValue', message, { target: 'payload' });
}

function keyAmong(set: EntitySet, values: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(values).filter(([name]) => set.key.some((part) => part.name === name)),
  );
}

function noValues(values: JsonObject): ErrorDetail[] {
  return Object.keys(values).length > 0
    ? [{ code: 'InvalidValue', message: 'A delete takes no values.', target: 'values' }]
    : [];
}

/** A row whose key changed would pass to another lane, and out of order. */
function checkKeyIsKept(set: EntitySet, key: JsonObject, values: JsonObject): void {
  const changed = set.key.filter((part) => {
    if (!Object.hasOwn(key, part.name) || !Object.hasOwn(values, part.name)) return false;
    return canonicalValue(part, key[part.name] ?? null) !== canonicalValue(part, values[part.name] ?? null);
  });
  if (changed.length === 0) return;
  throw validationFailed(
    changed.map(({ name }) => ({
      code: 'InvalidValue',
      message: `${name} is part of the key, and cannot be changed.`,
      target: name,
    })),
  );
}
