import type { Place } from '#odata';
import { type Binding, mismatch } from '../binding/binding.js';
import { exists } from '../sql/clauses.js';
import { familyOf } from '../types/families.js';
import { BOOLEAN, collectionOf, elementOf } from '../types/primitives.js';
import { commonType } from './common-type.js';
import { comparable, compare, falseIfNull } from './comparison.js';
import { convert, requireCommonType, toJson } from './convert.js';
import { type Operand, predicate, reusing, truth, UNKNOWN } from './operand.js';

/** `value in (a, b, c)`. */
export function isAmong(binding: Binding, value: Operand, items: readonly Operand[], at: Place): Operand {
  const isListable = ({ constant }: Operand): boolean => !!constant?.at && !constant.isSubMicrosecond;
  const literals = value.absence ? [] : items.filter(isListable);
  const type = literals.length > 0 ? commonType([value, ...literals]) : undefined;
  // Literals of mixed types may each still suit a JSON value. If they do not, comparing them says which.
  const singles = type ? items.filter((item) => !isListable(item)) : items;
  const tests = singles.map((item) => compare(binding, 'eq', value, item, at).sql);

  const [first] = literals;
  if (type && first) {
    const column = comparable(binding, value.related?.column ?? value, first, type);
    const list = literals.map((literal) => comparable(binding, literal, value, type).sql);
    const test = falseIfNull(`${column.sql} in (${list.join(', ')})`, [column]).sql;
    tests.push(value.related ? exists(value.related.source, test) : test);
  }
  return tests.length === 0 ? truth(false) : predicate(`(${tests.join(' or ')})`);
}

/** `value in collection`. */
export function isMember(binding: Binding, value: Operand, collection: Operand, at: Place): Operand {
  if (collection.claimList) {
    const type = requireCommonType(binding, [value], at);
    const list = collection.claimList(type);
    if (list.absence || value.absence === 'unknown') return convert(binding, UNKNOWN, BOOLEAN);
    const column = convert(binding, value, type);
    return falseIfNull(`${column.sql} = any(${list.sql})`, [column]);
  }
  if (value.absence === 'unknown') return convert(binding, UNKNOWN, BOOLEAN);
  if (!collection.type.isCollection && familyOf(collection.type) === 'json') {
    return predicate(
      `coalesce(${collection.sql} @> jsonb_build_array(${toJson(binding, value).sql}), false)`,
    );
  }
  if (!collection.type.isCollection || value.type.isCollection) {
    throw mismatch(at, 'in needs one value on its left, and a list or a collection on its right.');
  }
  const element = { sql: '', type: elementOf(collection.type), nullable: true };
  const type = requireCommonType(binding, [value, element], at);
  const operands = [convert(binding, value, type), convert(binding, collection, collectionOf(type))] as const;
  if (!value.nullable) {
    return predicate(
      reusing(binding, operands, (one, all) => `${all} @> array[${one}] and ${all} is not null`),
    );
  }
  // Only this search finds a null. It fails on an array of more than one dimension.
  binding.hazards++;
  return predicate(`(array_position(${operands[1].sql}, ${operands[0].sql}) is not null)`);
}
