import type { Change } from '#commands';
import { LanewayError } from '#errors';
import { isJsonObject, type Json, type JsonObject } from '#json';
import { type EntitySet, isIdentity, type Navigation, type Property } from '#model';
import { valueFromV2 } from './body-values.js';

type Members = [string, Json][];

export interface Reading {
  readonly method: Change['method'];
  readonly nesting: number;
}

/** An entity of verbose JSON as one of OData 4. What is malformed is left for the write's own checks. */
export function entityFromV2(set: EntitySet, body: Json, reading: Reading): Json {
  if (!isJsonObject(body)) return body;
  const members = Object.entries(body).flatMap(([name, value]): Members => {
    const property = set.properties.get(name);
    const navigation = set.navigations.get(name);
    if (navigation) return relationshipFromV2(navigation, body, reading);
    if (!property) return name === '__metadata' ? [] : [[name, value]];
    if (isLeftToDatabase(set, property, body, reading)) return [];
    return [[name, valueFromV2(property, value, reading.nesting)]];
  });
  return Object.fromEntries(members);
}

/** Clients send whole entities: with what they read of a computed value, and with a stand-in for a new key. */
function isLeftToDatabase(
  set: EntitySet,
  property: Property,
  body: JsonObject,
  { method }: Reading,
): boolean {
  const value = body[property.name];
  if (isIdentity(set, property)) return method === 'POST' && Number(value) <= 0;
  const isSentBack = method === 'PUT' || value === null || Object.hasOwn(body, '__metadata');
  return property.readOnly && !set.key.includes(property) && isSentBack;
}

function relationshipFromV2(navigation: Navigation, body: JsonObject, reading: Reading): Members {
  const { name, target, isCollection } = navigation;
  const given = body[name] ?? null;
  if (isJsonObject(given) && Object.hasOwn(given, '__deferred')) return [];
  const nested = (entity: Json): Json => {
    if (reading.method === 'POST') return entityFromV2(target, entity, reading);
    const message = `An update can only link ${name} to entities that exist, each by its __metadata.uri.`;
    throw new LanewayError('BadRequest', message, { target: name });
  };

  if (!isCollection) {
    const uri = uriOf(given);
    // A grid changes the foreign key, and sends back the entity that it had expanded before.
    const isSentBack = given === null || (uri !== undefined && Object.keys(given).length > 1);
    if (isSentBack && givesForeignKey(navigation, body)) return [];
    if (uri !== undefined) return [[`${name}@odata.bind`, uri]];
    return [[name, given === null ? null : nested(given)]];
  }

  const items = [(isJsonObject(given) ? (given.results ?? given) : given) ?? []].flat();
  const bound = items.flatMap((item) => uriOf(item) ?? []);
  const created = items.filter((item) => uriOf(item) === undefined).map(nested);
  const lists: [string, Json[]][] = [
    [name, created],
    [`${name}@odata.bind`, bound],
  ];
  return lists.filter(([, list]) => list.length > 0);
}

function givesForeignKey({ join }: Navigation, body: JsonObject): boolean {
  if (join.kind !== 'direct' || join.dependent !== 'source') return false;
  return join.pairs.every(({ from }) => Object.hasOwn(body, from.name));
}

function uriOf(entity: Json): string | undefined {
  const metadata = isJsonObject(entity) ? entity.__metadata : undefined;
  return isJsonObject(metadata) && typeof metadata.uri === 'string' && metadata.uri
    ? metadata.uri
    : undefined;
}
