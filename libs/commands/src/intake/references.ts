import { LanewayError } from '#errors';
import { isJsonObject, type Json, type JsonObject } from '#json';

/**
 * `{ "$result": "<command>/<path>" }` in a payload stands for part of an earlier command's result.
 * The command is its id, or its index in the same array. The path is a JSON Pointer, and may be empty.
 */
export interface Reference {
  readonly command: string;
  readonly pointer: string;
}

/** A copy of the payload with each reference replaced. `at` is where it stands, such as `values/ArtistId`. */
export function replaceReferences<Replacement>(
  payload: Json,
  replace: (reference: Reference, at: string) => Replacement,
): unknown {
  const visit = (value: Json, at: readonly string[]): unknown => {
    if (Array.isArray(value)) return value.map((item, index) => visit(item, [...at, String(index)]));
    if (!isJsonObject(value)) return value;
    if (Object.hasOwn(value, '$result')) return replace(readReference(value, at.join('/')), at.join('/'));
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [key, visit(member, [...at, key])]),
    );
  };
  return visit(payload, []);
}

export function invalidReference(at: string, reason: string): LanewayError {
  return new LanewayError('InvalidReference', `The reference at '${at}' ${reason}.`, { target: at });
}

function readReference(value: JsonObject, at: string): Reference {
  const text = value.$result;
  if (typeof text !== 'string' || Object.keys(value).length > 1) {
    throw invalidReference(at, 'must have the form { "$result": "<index or id>/<path>" }');
  }
  const slash = text.includes('/') ? text.indexOf('/') : text.length;
  return { command: text.slice(0, slash).toLowerCase(), pointer: text.slice(slash) };
}

/** The value that a JSON Pointer leads to, if any. */
export function follow(root: Json, pointer: string): Json | undefined {
  let value: Json | undefined = root;
  for (const escaped of pointer.split('/').slice(1)) {
    const step = escaped.replaceAll('~1', '/').replaceAll('~0', '~');
    if (Array.isArray(value)) value = /^\d+$/.test(step) ? value[Number(step)] : undefined;
    else value = isJsonObject(value) && Object.hasOwn(value, step) ? value[step] : undefined;
  }
  return value;
}
