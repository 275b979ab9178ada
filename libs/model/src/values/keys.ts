import { validationFailed } from '#errors';
import type { Json, JsonObject } from '#json';
import type { EntitySet, Property } from '../model.js';
import { checkKey } from './check-values.js';
import { toDatabaseText } from './database-text.js';
import { canonicalDuration } from './durations.js';
import { canonicalDecimal } from './numbers.js';
import { canonicalString } from './texts.js';

/** One spelling for each row, however its key is given: `7`, or `10248,11`. Throws a 400 for a faulty key. */
export function canonicalKey(set: EntitySet, key: JsonObject): string {
  const parts = keyValues(set, key).map(([property, value]) => canonicalValue(property, value));
  return parts.length === 1
    ? String(parts[0])
    : parts.map((part) => part.replace(/[%,]/g, encodeURIComponent)).join(',');
}

/** What follows the set's name in the entity's URL: `(7)`, `('O''Neil')`, `(A=1,B=2)`. It is URL-encoded. */
export function keyPredicate(set: EntitySet, key: JsonObject): string {
  const parts = keyValues(set, key).map(([property, value]) => {
    const literal = encodeURIComponent(urlLiteral(property, value));
    return set.key.length > 1 ? `${encodeURIComponent(property.name)}=${literal}` : literal;
  });
  return `(${parts.join(',')})`;
}

/** One spelling for the values that a column holds equal. */
export function canonicalValue(property: Property, value: Json): string {
  const text = toDatabaseText(property, value) ?? '';
  switch (property.type.edm) {
    case 'Edm.Decimal':
      return canonicalDecimal(text);
    case 'Edm.Double':
      return String(Number(text));
    case 'Edm.Single':
      return String(Math.fround(Number(text)));
    case 'Edm.Duration':
      return canonicalDuration(text);
    case 'Edm.String':
      return canonicalString(text, property.type);
    default:
      return text;
  }
}

function keyValues(set: EntitySet, key: JsonObject): [Property, Json][] {
  const values = set.key.map((property): [Property, Json] => [property, key[property.name] ?? null]);
  if (values.some(([, value]) => value === null)) throw validationFailed(checkKey(set, key));
  return values;
}

function urlLiteral(property: Property, value: Json): string {
  const text = typeof value === 'string' ? value : (toDatabaseText(property, value) ?? '');
  switch (property.type.edm) {
    case 'Edm.String':
      return `'${text.replaceAll("'", "''")}'`;
    case 'Edm.Binary':
      return `binary'${Buffer.from(text, 'base64').toString('base64url')}'`;
    case 'Edm.Duration':
      return `duration'${text}'`;
    default:
      return text;
  }
}
