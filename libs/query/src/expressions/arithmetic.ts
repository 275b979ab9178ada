import type { ValueType } from '#model';
import type { ArithmeticOperator, Place } from '#odata';
import { type Binding, mismatch } from '../binding/binding.js';
import { type Family, familyOf } from '../types/families.js';
import {
  DATE,
  DECIMAL,
  DOUBLE,
  DURATION,
  INT64,
  isFloat,
  isInteger,
  UTC_CLOCK,
} from '../types/primitives.js';
import { convert } from './convert.js';
import { derived, NULL, type Operand, reusing, UNKNOWN } from './operand.js';

const SYMBOLS = { add: '+', sub: '-', mul: '*', div: '/', divby: '/', mod: '%' } as const;

/** The types that the operands are converted to, and that of the result, for each sum with a time in it. */
const TEMPORAL: Readonly<Record<string, readonly [ValueType, ValueType, ValueType]>> = {
  'instant + duration': [UTC_CLOCK, DURATION, UTC_CLOCK],
  'instant - duration': [UTC_CLOCK, DURATION, UTC_CLOCK],
  'instant - instant': [UTC_CLOCK, UTC_CLOCK, DURATION],
  'instant - date': [UTC_CLOCK, UTC_CLOCK, DURATION],
  'date - instant': [UTC_CLOCK, UTC_CLOCK, DURATION],
  'date - date': [UTC_CLOCK, UTC_CLOCK, DURATION],
  'date + duration': [DATE, DURATION, DATE],
  'date - duration': [DATE, DURATION, DATE],
  'duration + duration': [DURATION, DURATION, DURATION],
  'duration - duration': [DURATION, DURATION, DURATION],
  'duration * number': [DURATION, DOUBLE, DURATION],
  'number * duration': [DOUBLE, DURATION, DURATION],
  'duration / number': [DURATION, DOUBLE, DURATION],
};

export function calculate(
  binding: Binding,
  operator: ArithmeticOperator,
  left: Operand,
  right: Operand,
  at: Place,
): Operand {
  if (left.absence === 'unknown' || right.absence === 'unknown') return UNKNOWN;
  binding.hazards++;
  const [first, second] = [arithmeticFamily(left), arithmeticFamily(right)];
  if (first === 'number' && second === 'number') return calculateNumbers(binding, operator, left, right);
  if (left.absence || right.absence) return NULL;

  const types = TEMPORAL[`${first} ${SYMBOLS[operator]} ${second}`];
  if (!types) {
    const hint = familyOf(left.type) === 'text' ? ' Text is joined with concat.' : '';
    const names = `${binding.nameOf(left.type)} and ${binding.nameOf(right.type)}`;
    throw mismatch(at, `${operator} does not apply to ${names}.${hint}`);
  }
  const [a, b] = [convert(binding, left, types[0]), convert(binding, right, types[1])];
  return derived(types[2], `(${a.sql} ${SYMBOLS[operator]} ${b.sql})::${types[2].sqlName}`, [a, b]);
}

export function negate(binding: Binding, operand: Operand, at: Place): Operand {
  const family = arithmeticFamily(operand);
  if (family !== 'number' && family !== 'duration') {
    throw mismatch(at, `${binding.nameOf(operand.type)} has no negative.`);
  }
  const value = convert(binding, operand, family === 'number' ? numberType([operand]) : DURATION);
  return derived(value.type, `(- ${value.sql})`, [value]);
}

/** The type to calculate in. It is wide, so that a product of two small integers does not overflow. */
export function numberType(operands: readonly Operand[]): ValueType {
  if (operands.some(({ type }) => type.edm === 'Edm.Double')) return DOUBLE;
  return operands.every(({ type, absence }) => absence ?? isInteger(type)) ? INT64 : DECIMAL;
}

/** What an operand counts as in a sum: JSON, null and claims as numbers, and quoted text as a duration. */
export function arithmeticFamily({ type, constant, absence }: Operand): Family | 'collection' {
  if (type.isCollection) return 'collection';
  const family = familyOf(type);
  if (absence || family === 'json' || (constant && !constant.at)) return 'number';
  return family === 'text' && constant ? 'duration' : family;
}

function calculateNumbers(
  binding: Binding,
  operator: ArithmeticOperator,
  left: Operand,
  right: Operand,
): Operand {
  const natural = numberType([left, right]);
  // Postgres has no remainder of doubles.
  const needsDecimal = natural === (operator === 'divby' ? INT64 : operator === 'mod' ? DOUBLE : undefined);
  const type = needsDecimal ? DECIMAL : natural;
  const operands = [convert(binding, left, type), convert(binding, right, type)] as const;
  const symbol = SYMBOLS[operator];

  // Only exact numbers fail on a zero divisor: floating point gives INF, -INF or NaN, and so does divby.
  const isTotal = symbol === '/' && (operator === 'divby' || isFloat(left.type) || isFloat(right.type));
  const quotient = (a: string, b: string): string =>
    `case when ${b} = 0 then ${a} * 'Infinity'::${type.sqlName} else ${a} / nullif(${b}, 0) end`;
  const sql = isTotal
    ? reusing(binding, operands, quotient)
    : `(${operands[0].sql} ${symbol} ${operands[1].sql})`;
  return derived(type, symbol === '/' && type === DECIMAL ? `trim_scale(${sql})` : sql, operands);
}
