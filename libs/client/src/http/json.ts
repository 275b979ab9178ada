import { invalid } from '../laneway-error.js';
import { randomId } from '../random-id.js';

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;
// Any decimal of up to 15 digits survives a double. More digits, or a long exponent, may not.
const MAY_ROUND = /\d[\d.]{15}|\de[+-]?\d{3}/i;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gi;

/** A decimal with more digits than a JavaScript number holds. It is sent as a number, with all of them. */
export class ExactNumber {
  constructor(readonly digits: string) {
    if (!NUMBER.test(digits)) throw invalid(`'${digits}' is not a number.`);
  }

  toString(): string {
    return this.digits;
  }

  toJSON(): string {
    return this.digits;
  }
}

// Digits pass through the built-in parser and writer inside a string, with a mark that no data has.
const MARK = randomId();
const MARKED = new RegExp(`"${MARK}([^"]*)"`, 'g');

/** `JSON.parse`, except that a number that it would round becomes a `bigint` or an `ExactNumber`. */
export function parseJson(text: string): unknown {
  if (!MAY_ROUND.test(text)) return JSON.parse(text);
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    NUMBER.test(token) && wouldRound(token) ? `"${MARK}${token}"` : token,
  );
  return JSON.parse(marked, (_name, value: unknown) => {
    if (typeof value !== 'string' || !value.startsWith(MARK)) return value;
    const digits = value.slice(MARK.length);
    return isInteger(digits) ? BigInt(digits) : new ExactNumber(digits);
  });
}

/** `JSON.stringify`, except that every digit is kept, and that `NaN` and the infinities do not become null. */
export function stringifyJson(value: unknown, indent?: number): string {
  function write(this: Record<string, unknown>, name: string, member: unknown): unknown {
    const given = this[name];
    if (given instanceof Date && member === null) throw invalid(`${name} is no valid date.`);
    const exact = given instanceof ExactNumber || typeof given === 'bigint' ? given : member;
    if (exact instanceof ExactNumber || typeof exact === 'bigint') return MARK + String(exact);
    return typeof member === 'number' && !Number.isFinite(member) ? numberText(member) : member;
  }
  try {
    return JSON.stringify(value ?? null, write, indent).replace(MARKED, '$1');
  } catch (cause) {
    throw invalid((cause as Error).message, cause);
  }
}

/** As OData spells a number. */
export function numberText(value: number | bigint | ExactNumber): string {
  return String(value).replace('Infinity', 'INF');
}

function isInteger(digits: string): boolean {
  return /^-?\d+$/.test(digits);
}

function wouldRound(digits: string): boolean {
  const number = Number(digits);
  if (isInteger(digits)) return !Number.isSafeInteger(number);
  return !Number.isFinite(number) || significant(digits) !== significant(String(number));
}

function significant(digits: string): string | undefined {
  return /[1-9](\d*[1-9])?/.exec(digits.replace(/e.*|\D/gi, ''))?.[0];
}
