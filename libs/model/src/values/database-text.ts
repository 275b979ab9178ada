import { validationFailed } from '#errors';
import { type Json, stringifyJson } from '#json';
import type { Property, ValueType } from '../model.js';
import { readDate, readInstant, readTime } from './calendar.js';
import { readDuration } from './durations.js';
import { readDecimal, readFloat, readInteger } from './numbers.js';
import { mustBe, Refusal } from './refusal.js';
import { readBinary, readGuid, readString } from './texts.js';

type ElementReader = (value: Json, type: ValueType) => string | Refusal;

const MOST_DIMENSIONS = 6;

/**
 * A JSON value as Postgres input text, to bind as `$n::text::<type.sqlName>`. It means the same under any session
 * settings. Throws a 400 for a value that is not of the type; lengths and scales are for `checkValues`.
 */
export function toDatabaseText(property: Pick<Property, 'name' | 'type'>, value: Json): string | null {
  if (value === null) return null;
  const text = readValue(value, property.type);
  if (text instanceof Refusal) throw validationFailed([text.about(property.name)]);
  return text;
}

export function readValue(value: Json, type: ValueType, read: ElementReader = readElement): string | Refusal {
  if (!type.isCollection) return read(value, type);
  if (!Array.isArray(value)) return mustBe('an array');
  // In an array of JSON, an inner array is an element and not a dimension.
  const lengths = type.edm === 'Edm.Untyped' ? [value.length] : dimensionsOf(value);
  if (lengths.length > MOST_DIMENSIONS || lengths.indexOf(0) > 0) {
    return mustBe(`an array of at most ${MOST_DIMENSIONS} dimensions, with no empty array inside`);
  }
  return readArray(value, lengths, type.delimiter ?? ',', (element) => read(element, type));
}

export function readElement(value: Json, type: ValueType): string | Refusal {
  switch (type.edm) {
    case 'Edm.Binary':
      return readBinary(value);
    case 'Edm.Boolean':
      if (typeof value === 'boolean' || value === 'true' || value === 'false') return String(value);
      return mustBe('true or false');
    case 'Edm.Date':
      return readDate(value);
    case 'Edm.DateTimeOffset':
      return readInstant(value, type);
    case 'Edm.Decimal':
      return readDecimal(value);
    case 'Edm.Double':
    case 'Edm.Single':
      return readFloat(value, type);
    case 'Edm.Duration':
      return readDuration(value);
    case 'Edm.Guid':
      return readGuid(value);
    case 'Edm.Int16':
    case 'Edm.Int32':
    case 'Edm.Int64':
      return readInteger(value, type);
    case 'Edm.String':
      return readString(value, type);
    case 'Edm.TimeOfDay':
      return readTime(value);
    case 'Edm.Untyped':
      return stringifyJson(value);
  }
}

function dimensionsOf(value: Json | undefined): number[] {
  return Array.isArray(value) ? [value.length, ...dimensionsOf(value[0])] : [];
}

function readArray(
  value: Json,
  [length, ...inner]: readonly number[],
  delimiter: string,
  read: (element: Json) => string | Refusal,
): string | Refusal {
  if (!Array.isArray(value) || value.length !== length)
    return mustBe('an array whose inner arrays have one length');
  const texts: string[] = [];
  for (const item of value) {
    const text = inner.length > 0 ? readArray(item, inner, delimiter, read) : readArrayElement(item, read);
    if (text instanceof Refusal) return text;
    texts.push(text);
  }
  return `{${texts.join(delimiter)}}`;
}

function readArrayElement(value: Json, read: (element: Json) => string | Refusal): string | Refusal {
  if (value === null) return 'NULL';
  const text = read(value);
  return text instanceof Refusal ? text.ofElement() : `"${text.replace(/["\\]/g, '\\$&')}"`;
}
