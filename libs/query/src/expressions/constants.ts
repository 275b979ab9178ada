import { didYouMean, LanewayError } from '#errors';
import { toDatabaseText, type ValueType } from '#model';
import { excerpt } from '#odata';
import type { Binding } from '../binding/binding.js';
import { familyOf } from '../types/families.js';
import { DOUBLE } from '../types/primitives.js';
import type { Constant, Operand } from './operand.js';

const FLOAT_DIGITS = 9;
const NUDGE = 2 ** -40;

/** A constant as a parameter of this type. A literal that is no such value is an error; a key or claim matches nothing. */
export function parameter(binding: Binding, constant: Constant, type: ValueType): Operand {
  const { text, at } = constant;
  const sql = binding.parameters.add((inputs) => {
    if (!at) return databaseTextOrNull(text(inputs), type);
    try {
      return databaseText(text(inputs), type);
    } catch (error) {
      if (!(error instanceof LanewayError)) throw error;
      throw new LanewayError('TypeMismatch', error.message, { target: at.target });
    }
  }, type.sqlName);
  return { sql, type, nullable: false, isFixed: true, constant };
}

export function databaseTextOrNull(text: string, type: ValueType): string | null {
  try {
    return databaseText(text, type);
  } catch (error) {
    if (error instanceof LanewayError) return null;
    throw error;
  }
}

function databaseText(text: string, type: ValueType): string | null {
  if (type.enum) return enumMember(text, type.enum.name, type.enum.members);
  const family = familyOf(type);
  if (family === 'text' && !text.includes('\0')) return text;
  const isDay = family === 'instant' && !text.includes(':');
  const isTime = family === 'instant' || family === 'time' || family === 'duration';
  const stored = isDay ? `${text}T00:00Z` : isTime ? text.replace(/(?<=\.\d{6})\d+/, '') : text;
  return toDatabaseText({ name: `'${excerpt(text)}'`, type }, stored);
}

function enumMember(text: string, name: string, members: readonly string[]): string {
  const member = members.includes(text) ? text : /^\d+$/.test(text) ? members[Number(text)] : undefined;
  if (member !== undefined) return member;
  throw new LanewayError(
    'TypeMismatch',
    `${name} has no member '${excerpt(text)}'.${didYouMean(text, members)}`,
  );
}

/**
 * A double that compares with every `real` as the number compares with the decimal that the real prints as.
 * The column is left bare, so its index serves.
 */
export function realBound(binding: Binding, constant: Constant): Operand {
  const sql = binding.parameters.add((inputs) => {
    const text = constant.text(inputs).replace('INF', 'Infinity');
    const number = Number(text);
    if (Number.isNaN(number)) return text === 'NaN' ? text : null;
    const nearest = Math.fround(number);
    if (!Number.isFinite(nearest) || nearest === 0) return String(number);
    return String(nearest + Math.sign(number - printed(nearest)) * Math.abs(nearest) * NUDGE);
  }, DOUBLE.sqlName);
  return { sql, type: DOUBLE, nullable: false, isFixed: true, constant };
}

function printed(real: number): number {
  for (let digits = 1; digits < FLOAT_DIGITS; digits++) {
    const decimal = Number(real.toPrecision(digits));
    if (Math.fround(decimal) === real) return decimal;
  }
  return Number(real.toPrecision(FLOAT_DIGITS));
}
