import { didYouMean, type ErrorDetail } from '#errors';
import type { Json, JsonObject } from '#json';
import type { EntitySet, Property, ValueType } from '../model.js';
import { secondsMisfit } from './calendar.js';
import { readElement, readValue } from './database-text.js';
import { durationMisfit } from './durations.js';
import { decimalMisfit } from './numbers.js';
import { mustBe, Refusal } from './refusal.js';
import { lengthMisfit } from './texts.js';

export type WriteKind = 'create' | 'update' | 'replace';

/** As much of a set as its values are checked against, which is no more than `$metadata` tells. */
export interface SetShape extends Pick<EntitySet, 'name' | 'key' | 'properties'> {
  readonly navigations: ReadonlyMap<string, unknown>;
}

// A hint costs a pass over all the set's names, so a body of nothing but unknown names gets only some.
const MOST_UNKNOWN = 100;

/** Whether a member of a body is an annotation, such as `@odata.etag` or `Price@odata.type`, and no property. */
export function isAnnotation(name: string): boolean {
  return name.includes('@');
}

/**
 * Every fault that the catalogue can tell in the values of a write. An update or a replacement may repeat the
 * key, even a read-only one. Annotations are passed over, except a bind, which would be a write left undone.
 */
export function checkValues(set: SetShape, values: JsonObject, kind: WriteKind): ErrorDetail[] {
  const details: ErrorDetail[] = [];
  const unknown: string[] = [];
  const isAddressed = (property: Property): boolean => kind !== 'create' && set.key.includes(property);

  for (const name of Object.keys(values)) {
    const [property, value] = [set.properties.get(name), values[name] ?? null];
    if (property && isAddressed(property)) details.push(...checkKeyValue(property, value));
    else if (property) details.push(...checkValue(property, value));
    else if (!isAnnotation(name) || /@(odata\.)?(bind|delta)$/.test(name)) unknown.push(name);
  }
  details.push(...unknown.slice(0, MOST_UNKNOWN).map((name) => unknownProperty(set, name)));

  for (const property of kind === 'update' ? [] : set.properties.values()) {
    if (isRequired(property) && !isAddressed(property) && !Object.hasOwn(values, property.name)) {
      details.push(required(property.name));
    }
  }
  return details;
}

/** Every fault in a key. A value of the right type that no row could hold is no fault: it finds nothing. */
export function checkKey(set: EntitySet, key: JsonObject): ErrorDetail[] {
  if (set.key.length === 0) return [{ code: 'InvalidValue', message: `${set.name} has no key.` }];
  const details: ErrorDetail[] = [];
  for (const property of set.key) {
    const { name } = property;
    details.push(...checkKeyValue(property, Object.hasOwn(key, name) ? (key[name] ?? null) : null));
  }
  const names = set.key.map((property) => property.name);
  const strangers = Object.keys(key).filter((name) => !names.includes(name));
  for (const name of strangers.slice(0, MOST_UNKNOWN)) {
    const message = `The key of ${set.name} is ${names.join(', ')}, and has no '${name}'.`;
    details.push({ code: 'UnknownProperty', message, target: name });
  }
  return details;
}

/** Whether a new row cannot do without a value from the caller. */
export function isRequired(property: Property): boolean {
  return !property.nullable && !property.hasDefault && !property.readOnly;
}

/** OData creates a row by an update only where callers, and not the database, choose the keys. */
export function isUpsertable(set: EntitySet): boolean {
  return !set.readOnly && set.key.every((part) => !part.hasDefault && !part.readOnly);
}

function required(target: string): ErrorDetail {
  return { code: 'NotNullViolation', message: `${target} is required.`, target };
}

function unknownProperty(set: SetShape, name: string): ErrorDetail {
  const message = set.navigations.has(name)
    ? `${name} is a navigation of ${set.name}. Related rows are written on the entity routes.`
    : `${set.name} has no property '${name}'.${didYouMean(name, set.properties.keys())}`;
  return { code: 'UnknownProperty', message, target: name };
}

function checkKeyValue({ name, type }: Property, value: Json): ErrorDetail[] {
  if (value === null) return [required(name)];
  const text = readValue(value, type);
  return text instanceof Refusal ? [text.about(name)] : [];
}

function checkValue({ name, type, nullable, readOnly }: Property, value: Json): ErrorDetail[] {
  if (readOnly) return [{ code: 'ReadOnlyProperty', message: `${name} is read-only.`, target: name }];
  if (value === null) return nullable ? [] : [{ ...required(name), message: `${name} must not be null.` }];
  const text = readValue(value, type, readForColumn);
  return text instanceof Refusal ? [text.about(name)] : [];
}

function readForColumn(value: Json, type: ValueType): string | Refusal {
  const text = readElement(value, type);
  return text instanceof Refusal ? text : (misfit(value, text, type) ?? text);
}

/** What a key may get away with, but a stored value may not: another JSON type, or more than the column keeps. */
function misfit(value: Json, text: string, type: ValueType): Refusal | undefined {
  const isString = typeof value === 'string';
  switch (type.edm) {
    case 'Edm.Boolean':
      return isString ? mustBe('true or false, not a string') : undefined;
    case 'Edm.Int16':
    case 'Edm.Int32':
    case 'Edm.Single':
    case 'Edm.Double':
      return isString && /\d/.test(value) ? mustBe('a number, not a string') : undefined;
    case 'Edm.Decimal':
      return decimalMisfit(text, type);
    case 'Edm.DateTimeOffset':
    case 'Edm.TimeOfDay':
      return secondsMisfit(text, type.precision);
    case 'Edm.Duration':
      return durationMisfit(text, type);
    case 'Edm.String':
      return isString ? lengthMisfit(text, type) : mustBe('a string');
    default:
      return undefined;
  }
}
