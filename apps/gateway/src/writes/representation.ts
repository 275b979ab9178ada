import { CREATED } from '#commands';
import { ExactNumber, isJsonObject, type Json, type JsonObject } from '#json';
import type { EntitySet } from '#model';
import type { Format } from '#query';

export const ETAG = '@odata.etag';

/** A written entity, and those nested in it, in the form that the client asked for. */
export function represent(set: EntitySet, entity: JsonObject, format: Format): JsonObject {
  const hasTags = format.metadata !== 'plain' && format.metadata !== 'none';
  const members = Object.entries(entity).filter(([name]) => name !== CREATED && (hasTags || name !== ETAG));
  return Object.fromEntries(
    members.map(([name, value]) => [name, representMember(set, name, value, format)]),
  );
}

function representMember(set: EntitySet, name: string, value: Json, format: Format): Json {
  const target = set.navigations.get(name.replace(/@delta$/, ''))?.target;
  if (target) return eachElement(value, (one) => (isJsonObject(one) ? represent(target, one, format) : one));
  const edm = set.properties.get(name)?.type.edm;
  if (!format.ieee754 || (edm !== 'Edm.Int64' && edm !== 'Edm.Decimal')) return value;
  return eachElement(value, (one) =>
    typeof one === 'number' || one instanceof ExactNumber ? String(one) : one,
  );
}

function eachElement(value: Json, convert: (element: Json) => Json): Json {
  return Array.isArray(value) ? value.map((element) => eachElement(element, convert)) : convert(value);
}
