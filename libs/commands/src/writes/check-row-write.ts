import { type ErrorDetail, LanewayError, validationFailed } from '#errors';
import { isJsonObject, type Json, type JsonObject } from '#json';
import { canonicalKey, canonicalValue, checkKey, checkValues, type EntitySet } from '#model';
import type { BuiltIn } from './built-in.js';
import type { Precondition } from './preconditions.js';

export interface CheckedWrite {
  readonly key: JsonObject;
  /** For a create, the key is among these. */
  readonly values: JsonObject;
  /** The row's lane. Null for a create that leaves the key to the database, undefined where it hangs on a reference. */
  readonly lane: string | null | undefined;
  readonly precondition?: Precondition;
  /** An update or a replacement of a row that is not there creates it. */
  readonly upsert?: boolean;
}

const FIELDS = new Set(['key', 'values', 'ifMatch', 'ifNoneMatch', 'upsert']);

/** Checks a built-in's payload against the model. `referenced` are the places whose values are not known yet. */
export function checkRowWrite(
  { set, verb }: BuiltIn,
  payload: Json,
  referenced: readonly string[] = [],
): CheckedWrite {
  requireWritable(set);
  if (referenced.some((place) => ['', 'key', 'values'].includes(place)))
    return { key: {}, values: {}, lane: undefined };

  const given = readPayload(payload);
  const { precondition, upsert } = given;
  if (
    (upsert && (verb === 'create' || verb === 'delete')) ||
    (verb === 'create' && precondition?.ifMatch !== undefined)
  ) {
    throw new LanewayError('InvalidValue', `A ${verb} takes no ${upsert ? 'upsert' : 'ifMatch'}.`, {
      target: 'payload',
    });
  }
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
  return { key, values, lane: laneOfRow(set, key), precondition, upsert };
}

export function requireWritable(set: EntitySet): void {
  if (!set.readOnly) return;
  throw new LanewayError('ReadOnly', `${set.name} is read-only.`, { headers: { Allow: 'GET, HEAD' } });
}

export function hasKey(set: EntitySet, values: JsonObject): boolean {
  return (
    set.key.length > 0 && set.key.every(({ name }) => Object.hasOwn(values, name) && values[name] !== null)
  );
}

/** Null unless the whole key is among the values. */
export function laneOfRow(set: EntitySet, values: JsonObject): string | null {
  return hasKey(set, values) ? `${set.name}/${canonicalKey(set, values)}` : null;
}

function readPayload(payload: Json): Omit<CheckedWrite, 'lane'> {
  const members = isJsonObject(payload) ? payload : { key: null };
  const { key = {}, values = {}, ifMatch, ifNoneMatch, upsert = false } = members;
  const isKnown = typeof upsert === 'boolean' && Object.keys(members).every((name) => FIELDS.has(name));
  if (isKnown && isJsonObject(key) && isJsonObject(values) && isHeader(ifMatch) && isHeader(ifNoneMatch)) {
    return {
      key,
      values,
      upsert,
      precondition: (ifMatch ?? ifNoneMatch) === undefined ? undefined : { ifMatch, ifNoneMatch },
    };
  }
  const message =
    'The payload of a built-in command is { "key": { … }, "values": { … } }, ' +
    'and may have "ifMatch" and "ifNoneMatch" as text, and "upsert": true.';
  throw new LanewayError('InvalidValue', message, { target: 'payload' });
}

function isHeader(value: Json | undefined): value is string | undefined {
  return value === undefined || typeof value === 'string';
}

export function keyAmong(set: EntitySet, values: JsonObject): JsonObject {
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
