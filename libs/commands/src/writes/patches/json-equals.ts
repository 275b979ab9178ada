import { ExactNumber, isJsonObject, type Json } from '#json';

/** Equality as JSON Patch has it: numbers by their value, objects in any order. */
export function jsonEquals(one: Json | undefined, other: Json | undefined): boolean {
  if (isNumber(one) && isNumber(other)) return canonical(String(one)) === canonical(String(other));
  if (Array.isArray(one) && Array.isArray(other))
    return one.length === other.length && one.every((item, index) => jsonEquals(item, other[index]));
  if (!isJsonObject(one) || !isJsonObject(other)) return one === other;
  const names = Object.keys(one);
  return (
    names.length === Object.keys(other).length &&
    names.every((name) => Object.hasOwn(other, name) && jsonEquals(one[name], other[name]))
  );
}

function isNumber(value: Json | undefined): value is number | ExactNumber {
  return typeof value === 'number' || value instanceof ExactNumber;
}

/** The sign, the significant digits, and where the point stands among them. */
function canonical(number: string): string {
  const [mantissa = '', exponent = '0'] = number.toLowerCase().split('e');
  const [whole = '', fraction = ''] = mantissa.replace('-', '').split('.');
  const digits = [...(whole + fraction)];
  const first = digits.findIndex((digit) => digit !== '0');
  if (first < 0) return '0';
  const significant = digits.slice(first, digits.findLastIndex((digit) => digit !== '0') + 1).join('');
  return `${mantissa.startsWith('-') ? '-' : ''}${significant}e${whole.length - first + Number(exponent)}`;
}
