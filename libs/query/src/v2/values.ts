import { type Json, type JsonObject, RawJson, stringifyJson } from '#json';
import { type EntitySet, isJsonText, v2TypeOf, type ValueType } from '#model';
import { instantOf } from '#odata';
import { keyText } from '../paths/keys.js';

const SUFFIXES: Readonly<Record<string, string>> = {
  'Edm.Int64': 'L',
  'Edm.Decimal': 'M',
  'Edm.Double': 'd',
  'Edm.Single': 'f',
};
const PREFIXES: Readonly<Record<string, string>> = {
  'Edm.DateTime': 'datetime',
  'Edm.Guid': 'guid',
  'Edm.String': '',
  'Edm.Time': 'time',
};

/** A value of OData 4's JSON, other than null, as v2 spells it in XML and at `$value`. */
export function textOf(type: ValueType, value: Json): string {
  if (isJsonText(type)) return stringifyJson(value);
  const text = keyText(value);
  switch (v2TypeOf(type)) {
    case 'Edm.Binary':
      return Buffer.from(text, 'base64url').toString('base64');
    case 'Edm.DateTime':
      return text.endsWith('infinity') ? text : instantOf(text).slice(0, -1);
    case 'Edm.Time':
      return text.replace(/^(\d+):(\d+):([\d.]+)$/, 'PT$1H$2M$3S');
    default:
      return text;
  }
}

/** The same value in verbose JSON. */
export function verboseOf(type: ValueType, value: Json): Json | RawJson {
  if (value === null) return null;
  switch (v2TypeOf(type)) {
    case 'Edm.Boolean':
    case 'Edm.Int16':
    case 'Edm.Int32':
    case 'Edm.Single':
    case 'Edm.Double':
      return value;
    case 'Edm.DateTime': {
      const milliseconds = Date.parse(withSixDigitYear(instantOf(keyText(value))));
      // The escaped slashes are how ASP.NET's clients tell a date from text that looks like one.
      return Number.isNaN(milliseconds) ? value : new RawJson(`"\\/Date(${milliseconds})\\/"`);
    }
    default:
      return textOf(type, value);
  }
}

/** An entity's URL below the root, such as `Orders(7L)`. Undefined unless the entity has a key. */
export function v2AddressOf({ name, key }: EntitySet, entity: JsonObject): string | undefined {
  if (key.length === 0 || key.some((property) => (entity[property.name] ?? null) === null)) return undefined;
  const parts = key.map((property) => {
    const literal = encodeURIComponent(literalOf(property.type, entity[property.name] ?? null));
    return key.length > 1 ? `${encodeURIComponent(property.name)}=${literal}` : literal;
  });
  return `${encodeURIComponent(name)}(${parts.join(',')})`;
}

function literalOf(type: ValueType, value: Json): string {
  const edm = v2TypeOf(type);
  const text = textOf(type, value);
  if (edm === 'Edm.Binary') return `X'${Buffer.from(text, 'base64').toString('hex').toUpperCase()}'`;
  const prefix = PREFIXES[edm];
  if (prefix !== undefined) return `${prefix}'${text.replaceAll("'", "''")}'`;
  return /\d$/.test(text) ? text + (SUFFIXES[edm] ?? '') : text;
}

/** The only form in which `Date` reads the years before 0 and after 9999. */
function withSixDigitYear(instant: string): string {
  return instant.replace(/^(-?)(\d+)/, (_year, sign: string, digits: string) => {
    return (sign || '+') + digits.padStart(6, '0');
  });
}
