import { ExactNumber, type Json } from '#json';
import type { ValueType } from '../model.js';
import { mustBe, Refusal } from './refusal.js';
import { trimTrailing } from './trim-trailing.js';

/** `digits` × 10^`exponent`, with no zero at either end of the digits. Zero has none. */
interface Decimal {
  readonly sign: '' | '-';
  readonly digits: string;
  readonly exponent: number;
}

const DECIMAL = /^([+-]?)(\d+)(?:\.(\d+))?(?:[eE]([+-]?\d{1,9}))?$/;
const NOT_FINITE = new Map<Json, string>([
  ['NaN', 'NaN'],
  ['INF', 'Infinity'],
  ['-INF', '-Infinity'],
]);
const INTEGER_BITS = new Map([
  ['Edm.Int16', 16n],
  ['Edm.Int32', 32n],
]);
const INT64_DIGITS = 19;
// What Postgres's numeric holds at most.
const WHOLE_DIGITS = 131_072;
const DECIMAL_PLACES = 16_383;
// Beyond this a number is written with its exponent, so that a short input stays short.
const LONGEST_PADDING = 40;

function parseDecimal(value: Json): Decimal | undefined {
  if (typeof value !== 'string' && typeof value !== 'number' && !(value instanceof ExactNumber))
    return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = DECIMAL.exec(String(value)) ?? [];
  if (whole === undefined) return undefined;
  const significant = (whole + fraction).replace(/^0+/, '');
  const digits = trimTrailing(significant, '0');
  if (digits === '') return { sign: '', digits, exponent: 0 };
  return {
    sign: sign === '-' ? '-' : '',
    digits,
    exponent: Number(exponent) - fraction.length + significant.length - digits.length,
  };
}

function formatDecimal({ sign, digits, exponent }: Decimal): string {
  if (exponent > LONGEST_PADDING || exponent + digits.length < -LONGEST_PADDING)
    return `${sign}${digits}e${exponent}`;
  if (exponent >= 0) return sign + (digits || '0') + '0'.repeat(exponent);
  const padded = digits.padStart(1 - exponent, '0');
  return `${sign}${padded.slice(0, exponent)}.${padded.slice(exponent)}`;
}

/** One spelling for a number that `readDecimal` gave. */
export function canonicalDecimal(text: string): string {
  const decimal = parseDecimal(text);
  return decimal ? formatDecimal(decimal) : text;
}

function integerRange(type: ValueType): readonly [bigint, bigint] {
  const limit = 1n << ((INTEGER_BITS.get(type.edm) ?? 64n) - 1n);
  return [-limit, limit - 1n];
}

export function readInteger(value: Json, type: ValueType): string | Refusal {
  if (typeof value === 'number' && Number.isInteger(value) && Math.abs(value) <= surelyHeld(type))
    return String(value);
  const decimal = parseDecimal(value);
  if (!decimal || decimal.exponent < 0) return mustBe('a whole number');
  const [least, greatest] = integerRange(type);
  const integer =
    decimal.digits.length + decimal.exponent > INT64_DIGITS ? undefined : BigInt(formatDecimal(decimal));
  return integer === undefined || integer < least || integer > greatest
    ? mustBe(`between ${least} and ${greatest}`)
    : String(integer);
}

function surelyHeld({ edm }: ValueType): number {
  return edm === 'Edm.Int16' ? 2 ** 15 - 1 : 2 ** 31 - 1;
}

export function readFloat(value: Json, type: ValueType): string | Refusal {
  const special = NOT_FINITE.get(value);
  if (special) return special;
  const decimal = parseDecimal(value);
  if (!decimal) return mustBe('a number');
  const text = formatDecimal(decimal);
  const stored = type.edm === 'Edm.Single' ? Math.fround(Number(text)) : Number(text);
  if (!Number.isFinite(stored)) return new Refusal(`is too large for ${type.edm}`);
  return stored === 0 && decimal.digits !== '' ? new Refusal(`is too close to zero for ${type.edm}`) : text;
}

export function readDecimal(value: Json): string | Refusal {
  const special = NOT_FINITE.get(value);
  if (special) return special;
  const decimal = parseDecimal(value);
  if (!decimal) return mustBe('a number');
  // A numeric with no scale keeps the places that it is given, as in 1.50.
  const written = typeof value === 'string' || value instanceof ExactNumber ? String(value) : '';
  const keepsPlaces = /^-?\d+\.\d+$/.test(written) && written.length <= DECIMAL_PLACES;
  return (
    excessDigits(decimal, WHOLE_DIGITS, DECIMAL_PLACES) ?? (keepsPlaces ? written : formatDecimal(decimal))
  );
}

/** Why the column would round or refuse a number that `readDecimal` gave. */
export function decimalMisfit(text: string, type: ValueType): Refusal | undefined {
  const { precision, scale = 0, baseName } = type;
  if (precision === undefined) return undefined;
  const decimal = parseDecimal(text);
  if (!decimal) return text === 'NaN' && baseName !== 'money' ? undefined : mustBe('a finite number');
  const excess = excessDigits(decimal, precision - scale, scale);
  if (excess || baseName !== 'money') return excess;
  const smallestUnits = formatDecimal({ ...decimal, exponent: decimal.exponent + scale });
  return readInteger(smallestUnits, type) instanceof Refusal
    ? new Refusal('is too large for money')
    : undefined;
}

function excessDigits({ digits, exponent }: Decimal, whole: number, places: number): Refusal | undefined {
  if (digits === '') return undefined;
  if (digits.length + exponent > whole) {
    const bound = formatDecimal({ sign: '', digits: '1', exponent: whole });
    return mustBe(`above -${bound} and below ${bound}`);
  }
  if (-exponent <= places) return undefined;
  if (places > 0) return new Refusal(`may have at most ${places} decimal places`);
  return mustBe(places === 0 ? 'a whole number' : `a multiple of 1${'0'.repeat(-places)}`);
}
