import type { ValueType } from '#model';
import type { ComparisonOperator, Place } from '#odata';
import { type Binding, mismatch } from '../binding/binding.js';
import { exists } from '../sql/clauses.js';
import { familyOf } from '../types/families.js';
import { BOOLEAN, isInteger } from '../types/primitives.js';
import { realBound } from './constants.js';
import { convert, requireCommonType } from './convert.js';
import { isCheap, type Operand, predicate, reusing, truth, UNKNOWN } from './operand.js';

const SQL_OPERATORS = { eq: '=', ne: '<>', gt: '>', ge: '>=', lt: '<', le: '<=' } as const;
const MIRRORED = { eq: 'eq', ne: 'ne', gt: 'lt', ge: 'le', lt: 'gt', le: 'ge' } as const;

/** A comparison as OData has it: null equals null, is neither above nor below anything, and gives no null. */
export function compare(
  binding: Binding,
  operator: ComparisonOperator,
  left: Operand,
  right: Operand,
  at: Place,
): Operand {
  if (left.absence === 'unknown' || right.absence === 'unknown') return convert(binding, UNKNOWN, BOOLEAN);
  if (left.isFixed && !right.isFixed) return compare(binding, MIRRORED[operator], right, left, at);
  if (left.absence || right.absence) return compareWithNull(operator, left.absence ? right : left);
  if (left.related && right.constant && operator !== 'ne') {
    const { source, column } = left.related;
    return predicate(exists(source, compare(binding, operator, column, right, at).sql));
  }

  const type = requireCommonType(binding, [left, right], at);
  if (type.isCollection && operator !== 'eq' && operator !== 'ne') {
    throw mismatch(at, `Collections have no order, so ${operator} cannot compare them.`);
  }
  // Two columns may have collations that do not go together.
  if (!right.isFixed && familyOf(type) === 'text') binding.hazards++;
  const [first, second] = [comparable(binding, left, right, type), comparable(binding, right, left, type)];
  if (!right.constant?.isSubMicrosecond || left.isFixed) return comparison(binding, operator, first, second);

  // The literal was cut to the microsecond below it, and no stored time equals it.
  if (operator === 'eq' || operator === 'ne') return truth(operator === 'ne');
  return comparison(binding, operator.startsWith('g') ? 'gt' : 'le', first, second);
}

/** An operand that is ready for comparison with another. A column that Postgres compares rightly as it is stays bare. */
export function comparable(binding: Binding, operand: Operand, other: Operand, type: ValueType): Operand {
  const isReal = ({ type, constant }: Operand): boolean => type.sqlName === 'float4' && !constant;
  if (operand.constant && isReal(other)) return realBound(binding, operand.constant);
  if (operand.constant || operand.absence || type.isCollection) return convert(binding, operand, type);
  if (isReal(operand) && (other.constant || isReal(other))) return operand;
  if (isInteger(operand.type) && familyOf(type) === 'number') return operand;
  if (operand.type.edm === 'Edm.Date' && type.baseName === 'timestamp') return operand;
  return convert(binding, operand, type);
}

/** A strict SQL condition, made false where it would be null, in a form that an index serves. */
export function falseIfNull(condition: string, operands: readonly Operand[]): Operand {
  const nullable = operands.filter((operand) => operand.nullable);
  if (!nullable.every(isCheap)) return predicate(`coalesce(${condition}, false)`);
  return predicate(`(${[condition, ...nullable.map(({ sql }) => `${sql} is not null`)].join(' and ')})`);
}

function comparison(binding: Binding, operator: ComparisonOperator, left: Operand, right: Operand): Operand {
  const symbol = SQL_OPERATORS[operator];
  if (operator === 'ne' && (left.nullable || right.nullable)) {
    return predicate(`(${left.sql} is distinct from ${right.sql})`);
  }
  if (!left.nullable || !right.nullable || operator === 'gt' || operator === 'lt') {
    return falseIfNull(`${left.sql} ${symbol} ${right.sql}`, [left, right]);
  }
  if (operator === 'eq') return predicate(`(${left.sql} is not distinct from ${right.sql})`);
  return predicate(
    reusing(binding, [left, right], (a, b) => `coalesce(${a} ${symbol} ${b}, ${a} is null and ${b} is null)`),
  );
}

function compareWithNull(operator: ComparisonOperator, { sql, type }: Operand): Operand {
  if (operator === 'gt' || operator === 'lt') return truth(false);
  const value = type.sqlName === 'jsonb' ? `nullif(${sql}, 'null')` : sql;
  return predicate(`(${value} is ${operator === 'ne' ? 'not null' : 'null'})`);
}
