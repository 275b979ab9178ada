import { jsonOf, type ValueType } from '#model';
import type { Place } from '#odata';
import { type Binding, mismatch } from '../binding/binding.js';
import { familyOf } from '../types/families.js';
import { elementOf, JSON_VALUE, TEXT } from '../types/primitives.js';
import { commonType } from './common-type.js';
import { parameter } from './constants.js';
import { derived, type Operand, reusing } from './operand.js';
import { parseText } from './parse-text.js';

/** The common type of these operands, or an error that says they have none. */
export function requireCommonType(binding: Binding, operands: readonly Operand[], at: Place): ValueType {
  const type = commonType(operands);
  if (type) return type;
  const names = new Set(operands.filter(({ absence }) => !absence).map((one) => binding.nameOf(one.type)));
  throw mismatch(at, `${[...names].join(' and ')} do not go together.`);
}

/** The same value as a type that `commonType` gave for it. */
export function convert(binding: Binding, operand: Operand, type: ValueType): Operand {
  const from = operand.type;
  if (operand.absence) return { ...operand, sql: `null::${type.sqlName}`, type };
  if (from.sqlName === type.sqlName) return operand;
  if (familyOf(type) === 'json' && !type.isCollection) return toJson(binding, operand);
  if (operand.constant) return parameter(binding, operand.constant, type);
  if (operand.items) return arrayOf(binding, operand.items, type);
  if (familyOf(from) === 'json' && !from.isCollection) return fromJson(binding, operand, type);
  if (from.baseName === 'varchar' && type.sqlName === 'text') return { ...operand, type };
  if (familyOf(type) !== 'text') binding.hazards++;
  return derived(type, conversionSql(operand, type), [operand]);
}

export function arrayOf(binding: Binding, items: readonly Operand[], type: ValueType): Operand {
  const elements = items.map((item) => convert(binding, item, elementOf(type)).sql);
  return {
    ...derived(type, `array[${elements.join(', ')}]::${type.sqlName}`, items),
    nullable: false,
    items,
  };
}

export function toJson(binding: Binding, operand: Operand): Operand {
  const sql = reusing(binding, [operand], (value) => `to_jsonb(${jsonOf(operand.type, value)})`);
  return derived(JSON_VALUE, sql, [operand]);
}

/** The text that a value is served as. */
export function servedText(binding: Binding, operand: Operand): Operand {
  const { type, sql } = operand;
  const family = familyOf(type);
  if (!type.isCollection && (family === 'text' || family === 'guid' || /^Edm\.Int/.test(type.edm))) {
    return derived(TEXT, `${sql}::text`, [operand]);
  }
  const text = reusing(binding, [operand], (value) => `to_json(${jsonOf(type, value)}) #>> '{}'`);
  return derived(TEXT, text, [operand]);
}

function conversionSql({ sql, type: from }: Operand, type: ValueType): string {
  // A real stands for the decimal that it prints as, not for its binary value.
  if (from.edm === 'Edm.Single') return `${sql}::text::${type.sqlName}`;
  if (familyOf(type) !== 'instant' || type.isCollection) return `${sql}::${type.sqlName}`;
  if (from.edm !== 'Edm.Date') return `(${sql} at time zone 'UTC')`;
  return type.baseName === 'timestamp' ? `${sql}::timestamp` : `(${sql}::timestamp at time zone 'UTC')`;
}

/** A JSON value of another type than the one that is wanted counts as null. */
function fromJson(binding: Binding, operand: Operand, type: ValueType): Operand {
  const family = familyOf(type);
  const kind = family === 'number' || family === 'boolean' ? family : 'string';
  const sql = reusing(
    binding,
    [operand],
    (json) => `case jsonb_typeof(${json}) when '${kind}' then ${json} #>> '{}' end`,
  );
  const text = { sql, type: TEXT, nullable: true, isFixed: operand.isFixed };
  return family === 'boolean' ? { ...text, sql: `${sql}::bool`, type } : parseText(binding, text, type);
}
