import type { ValueType } from '#model';
import type { Binding } from '../binding/binding.js';
import { quoteText } from '../sql/clauses.js';
import { type Family, familyOf } from '../types/families.js';
import { DECIMAL, isInteger } from '../types/primitives.js';
import { type Operand, reusing } from './operand.js';

const DAY = '(?!0000)[0-9]{4}-[0-9]{2}-[0-9]{2}';
const CLOCK = '([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9]([.][0-9]{1,12})?)?';

/** Text that Postgres reads without fail, once its day is known to exist. */
const SPELLINGS: Readonly<Record<Exclude<Family, 'text' | 'json'>, string>> = {
  binary: '([a-z0-9_-]{4})*([a-z0-9_-]{2}(==)?|[a-z0-9_-]{3}=?)?',
  boolean: 'true|false',
  date: DAY,
  duration: '-?P(?=.)([0-9]{1,6}D)?(T(?=.)([0-9]{1,6}H)?([0-9]{1,8}M)?([0-9]{1,9}([.][0-9]{1,12})?S)?)?',
  guid: '[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}',
  instant: `${DAY}T${CLOCK}(Z|[+-](0[0-9]|1[0-5]):[0-5][0-9])`,
  number: '[+-]?[0-9]{1,255}([.][0-9]{1,255})?(e[+-]?[0-9]{1,3})?|-?INF|NaN',
  time: CLOCK,
};

const NUMBER_RANGES: Readonly<Record<string, string>> = {
  'Edm.Int16': 'between -32768 and 32767',
  'Edm.Int32': 'between -2147483648 and 2147483647',
  'Edm.Int64': 'between -9223372036854775808 and 9223372036854775807',
  'Edm.Single': 'between 1e-44 and 3.4028235e38',
  'Edm.Double': 'between 1e-323 and 1.7976931348623157e308',
};

/** The value that text spells, or null where it spells none. It never fails. */
export function parseText(binding: Binding, text: Operand, type: ValueType): Operand {
  const family = familyOf(type);
  const result = (sql: string): Operand => ({ sql, type, nullable: true, isFixed: text.isFixed });
  if (type.enum) {
    const labels = `enum_range(null::${type.sqlName})`;
    return result(`(${labels})[array_position(${labels}::text[], ${text.sql})]`);
  }
  if (family === 'text') return result(`${text.sql}::${type.sqlName}`);
  if (family === 'json') return result(`to_jsonb(${text.sql})`);

  const spelling = quoteText(`^(${SPELLINGS[family]})$`);
  const sql = reusing(
    binding,
    [text],
    (value) => `case when ${value} ~* ${spelling} then ${readSql(value, type)} end`,
  );
  return family === 'number' ? narrowNumber(binding, { ...result(sql), type: DECIMAL }, type) : result(sql);
}

/** A numeric as another type of number, rounded, or null where it does not fit. */
export function narrowNumber(binding: Binding, number: Operand, type: ValueType): Operand {
  const range = NUMBER_RANGES[type.edm];
  if (!range) return { ...number, type };
  const sql = reusing(binding, [number], (value) => {
    const fits = isInteger(type)
      ? `round(${value}) ${range}`
      : `abs(${value}) ${range} or abs(${value}) in (0, 'Infinity', 'NaN')`;
    return `case when ${fits} then ${value}::${type.sqlName} end`;
  });
  return { sql, type, nullable: true, isFixed: number.isFixed };
}

function readSql(text: string, type: ValueType): string {
  // Before Postgres 16, a JSON path is the only way to try a date without an error.
  const day = `jsonb_path_query_first(to_jsonb(left(${text}, 10)), '$.datetime("YYYY-MM-DD")', '{}', true)`;
  switch (familyOf(type)) {
    case 'number':
      return `${text}::numeric`;
    case 'binary':
      return `decode(rpad(translate(${text}, '-_', '+/'), (length(${text}) + 3) / 4 * 4, '='), 'base64')`;
    case 'duration':
      return `upper(ltrim(${text}, '-'))::interval * case when starts_with(${text}, '-') then -1 else 1 end`;
    case 'date':
      return `case when ${day} is not null then ${text}::date end`;
    case 'instant': {
      const zone = type.baseName === 'timestamp' ? " at time zone 'UTC'" : '';
      return `case when ${day} is not null then ${text}::timestamptz${zone} end`;
    }
    default:
      return `${text}::${type.sqlName}`;
  }
}
