import type { Verb } from '#commands';
import { LanewayError } from '#errors';
import { isJsonObject, type Json, type JsonObject } from '#json';
import type { EntitySet } from '#model';
import type { ResolvedPath } from '#query';

/** The built-in command that an entity route stands for. */
export interface WriteRequest {
  readonly set: EntitySet;
  readonly verb: Verb;
  readonly payload: JsonObject;
}

const VERBS_ON_A_SET: Readonly<Record<string, Verb>> = { POST: 'create' };
const VERBS_ON_AN_ENTITY: Readonly<Record<string, Verb>> = {
  PATCH: 'update',
  PUT: 'replace',
  DELETE: 'delete',
};

export function writeRequestOf(method: string, path: ResolvedPath, body: Json | undefined): WriteRequest {
  const { set, key, filters } = path.last;
  if (path.steps.length > 1 || path.property || path.suffix || filters.length > 0) {
    throw new LanewayError('NotImplemented', 'Only a set, or one of its entities by key, can be written to.');
  }
  const verbs = key ? VERBS_ON_AN_ENTITY : VERBS_ON_A_SET;
  const verb = verbs[method];
  if (!verb) {
    const allowed = ['GET', 'HEAD', ...Object.keys(verbs)].join(', ');
    const message = `${method} is not allowed on ${key ? 'an entity' : 'a set'}. It takes ${allowed}.`;
    throw new LanewayError('MethodNotAllowed', message, { headers: { Allow: allowed } });
  }
  if (verb === 'delete') return { set, verb, payload: { key: key ?? null } };
  if (!isJsonObject(body))
    throw new LanewayError('BadRequest', `The body must be a JSON object of ${set.name}'s properties.`);
  return { set, verb, payload: key ? { key, values: body } : { values: body } };
}
