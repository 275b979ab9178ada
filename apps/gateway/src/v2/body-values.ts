import { LanewayError } from '#errors';
import { type Json, parseJson, parseUntrustedJson } from '#json';
import { isJsonText, type Property } from '#model';
import { instantOf, timeOfDayOf } from '#odata';

const DATE = /^(?:-?\d{4,}-\d\d-\d\d(?:T|$)|\/Date\()/i;
const MIDNIGHT = /T00:00(?::00(?:\.0+)?)?(?:Z|[+-]00:00)$/;
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const BOOLEANS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);
const SUFFIXED = /^([+-]?[\d.]+(?:e[+-]?\d+)?)[lmdf]$/i;

/** A value of a v2 body as OData 4 spells it. One that fits neither is left for the write's own checks. */
export function valueFromV2({ name, type }: Property, value: Json, nesting: number): Json {
  if (typeof value !== 'string') return value;
  if (isJsonText(type)) return fromJsonText(name, value, nesting);
  switch (type.edm) {
    case 'Edm.Date':
      return instantFrom(value).replace(MIDNIGHT, '');
    case 'Edm.DateTimeOffset':
      return instantFrom(value);
    case 'Edm.TimeOfDay':
      return timeOfDayOf(value);
    case 'Edm.Int64':
    case 'Edm.Decimal':
      return value.replace(SUFFIXED, '$1');
    case 'Edm.Int16':
    case 'Edm.Int32':
    case 'Edm.Double':
    case 'Edm.Single': {
      const digits = value.trim().replace(SUFFIXED, '$1');
      return JSON_NUMBER.test(digits) ? parseJson(digits) : value;
    }
    case 'Edm.Boolean':
      return BOOLEANS.get(value.trim()) ?? value;
    default:
      return value;
  }
}

function instantFrom(text: string): string {
  return DATE.test(text) ? instantOf(text) : text;
}

function fromJsonText(name: string, text: string, nesting: number): Json {
  try {
    return parseUntrustedJson(text, nesting);
  } catch (error) {
    if (!(error instanceof LanewayError) || error.code !== 'MalformedJson') throw error;
    throw new LanewayError('InvalidValue', `In OData v2, ${name} is JSON text, which this is not.`, {
      target: name,
    });
  }
}
