import { didYouMean } from '#errors';
import type { ValueType } from '#model';
import { excerpt, type Place } from '#odata';
import { type Binding, mismatch, unsupported } from '../binding/binding.js';
import { familyOf } from '../types/families.js';
import { DECIMAL, elementOf, isEdmType, primitive, TEXT, TIME, UTC_CLOCK } from '../types/primitives.js';
import { convert, servedText, toJson } from './convert.js';
import { derived, NULL, type Operand, predicate } from './operand.js';
import { narrowNumber, parseText } from './parse-text.js';

const COMMON_TYPES = [
  'String',
  'Int32',
  'Int64',
  'Decimal',
  'Double',
  'Boolean',
  'Date',
  'DateTimeOffset',
  'Guid',
];

/** The primitive or enum type of this name, among those that the caller may know. */
export function namedType(binding: Binding, name: string, at: Place): ValueType {
  if (isEdmType(name)) return primitive(name);
  if (/^(?:Collection\(|Edm\.(?:Geo|S?Byte$|Stream$))/.test(name))
    throw unsupported(at, `the type ${excerpt(name)}`);
  for (const set of binding.model.sets.values()) {
    if (!binding.rights.allows(set)) continue;
    for (const { type } of set.properties.values()) {
      if (type.enum && [type.enum.name, binding.nameOf(elementOf(type))].includes(name))
        return elementOf(type);
    }
  }
  const hint = didYouMean(
    name.startsWith('Edm.') ? name : `Edm.${name}`,
    COMMON_TYPES.map((type) => `Edm.${type}`),
  );
  throw mismatch(at, `There is no primitive or enum type '${excerpt(name)}'.${hint}`);
}

/** A cast that fails gives null. */
export function cast(binding: Binding, operand: Operand, type: ValueType, at: Place): Operand {
  if (operand.type.isCollection) throw unsupported(at, 'casting a collection');
  const [from, to] = [familyOf(operand.type), familyOf(type)];
  if (operand.absence) return convert(binding, operand, type);
  if (binding.nameOf(operand.type) === binding.nameOf(type))
    return derived(operand.type, operand.sql, [operand]);
  if (to === 'json') return toJson(binding, operand);
  if (to === 'text' || from === 'text' || from === 'json') {
    const text = servedText(binding, operand);
    return type.sqlName === TEXT.sqlName ? text : parseText(binding, text, type);
  }
  if (from === 'number' && to === 'number') {
    const exact = convert(binding, operand, DECIMAL);
    return narrowNumber(binding, derived(DECIMAL, exact.sql, [exact]), type);
  }
  if (from === 'date' && to === 'instant') return convert(binding, operand, UTC_CLOCK);
  if (from === 'instant' && (to === 'date' || type.edm === TIME.edm)) {
    return derived(type, `${convert(binding, operand, UTC_CLOCK).sql}::${type.sqlName}`, [operand]);
  }
  return { ...convert(binding, NULL, type), absence: undefined };
}

/** Whether there is a value that can be cast to the type. A JSON value must be of that type already. */
export function isOfType(binding: Binding, operand: Operand, type: ValueType, at: Place): Operand {
  const isJson = operand.type.sqlName === 'jsonb';
  const value = isJson ? convert(binding, operand, type) : cast(binding, operand, type, at);
  return predicate(`(${value.sql} is not null)`);
}
