import type { ValueType } from '../model.js';
import { dateText, durationText, instantText, rangeText } from './temporal-text.js';

export interface JsonOptions {
  /** Int64 and Decimal as strings. */
  readonly ieee754?: boolean;
}

/**
 * The SQL whose `to_json` is the value's OData JSON, whatever the session's TimeZone, DateStyle, IntervalStyle
 * and bytea_output. The expression may be repeated, so it must not be volatile.
 */
export function jsonOf(type: ValueType, expression: string, options: JsonOptions = {}): string {
  if (!type.isCollection) return elementJson(type, `(${expression})`, options) ?? expression;
  const element = elementJson(type, 'laneway_element', options);
  return element === undefined ? expression : arrayJson(`(${expression})`, element);
}

/**
 * A single value as SQL that can be compared, ordered and passed to functions as its Edm type: `money` as a
 * numeric, and a type served as text as that text. Any other is left as it is, so that its indexes serve.
 */
export function operandOf(type: ValueType, expression: string): string {
  if (type.isCollection) return expression;
  if (type.baseName === 'money') return `(${expression})::numeric`;
  return type.servedAsText ? textOf(type, `(${expression})`) : expression;
}

/** Undefined where `to_json` is right as it is. */
function elementJson(type: ValueType, value: string, { ieee754 }: JsonOptions): string | undefined {
  switch (type.edm) {
    case 'Edm.Binary':
      return `translate(encode(${value}, 'base64'), E'+/\\n', '-_')`;
    case 'Edm.Date':
      return dateText(value);
    case 'Edm.DateTimeOffset':
      return instantText(value, type.baseName);
    case 'Edm.Duration':
      return durationText(value);
    case 'Edm.Int64':
      return ieee754 ? `${value}::text` : undefined;
    case 'Edm.Single':
    case 'Edm.Double':
      return withInfinities(value, 'float8');
    case 'Edm.Decimal':
      if (ieee754) return `replace(${value}::numeric::text, 'Infinity', 'INF')`;
      if (type.baseName === 'money') return `${value}::numeric`;
      // A numeric with a precision cannot be infinite.
      return type.precision === undefined ? withInfinities(value, 'numeric') : undefined;
    default:
      return type.servedAsText ? textOf(type, value) : undefined;
  }
}

function withInfinities(value: string, sqlType: string): string {
  return (
    `case ${value} when 'Infinity'::${sqlType} then '"INF"'::json ` +
    `when '-Infinity'::${sqlType} then '"-INF"'::json else to_json(${value}) end`
  );
}

function textOf(type: ValueType, value: string): string {
  // The cast to text would add /32 to a plain address.
  if (type.baseName === 'inet') return `abbrev(${value})`;
  return rangeText(value, type.baseName) ?? `${value}::text`;
}

function arrayJson(array: string, element: string): string {
  const each = (sql: string): string =>
    `array(select ${sql} from (select unnest(${array}) as laneway_element) laneway_elements)`;
  // unnest flattens, so the elements of a nested array are poured back into a template of its shape.
  const lengths = `array(select array_length(${array}, laneway_dimension) from generate_series(1, array_ndims(${array})) laneway_dimension)`;
  const template = `translate(array_fill('%s'::text, ${lengths})::text, '{}', '[]')`;
  const nested = `format(${template}, variadic ${each(`coalesce(to_json(${element})::text, 'null')`)})::json`;
  return `case when array_ndims(${array}) > 1 then ${nested} when ${array} is not null then to_json(${each(element)}) end`;
}
