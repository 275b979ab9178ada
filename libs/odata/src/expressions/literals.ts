import { isStorableText } from '#json';
import { parseEscapedText, parseHexadecimal } from '../linq/linq-forms.js';
import { errorAt, excerpt, type Place } from '../text/place.js';
import { NAME_CHARACTER, QUALIFIED_NAME, type Scanner, token } from '../text/scanner.js';
import { TYPED_LITERALS } from '../v2/typed-literals.js';
import type { Expression, LiteralType } from './expression.js';

const DATE = String.raw`-?\d{4,6}-\d\d-\d\d`;
const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d(?::(?:[0-5]\d|60)(?:\.\d{1,12})?)?`;
const END = `(?!${NAME_CHARACTER})`;

/** The literals that need no quotes, each before any that it begins like. */
const BARE_FORMS: readonly (readonly [LiteralType, RegExp])[] = [
  ['Edm.Guid', token(String.raw`[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}${END}`)],
  ['Edm.DateTimeOffset', token(String.raw`${DATE}T${TIME}(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)${END}`)],
  ['Edm.Date', token(DATE + END)],
  ['Edm.TimeOfDay', token(TIME + END)],
  ['Edm.Double', new RegExp(`(?:-?INF|NaN)${END}`, 'uy')],
];

// The suffixes are those of OData v2, which several v4 clients still send.
const NUMBER = token(String.raw`([+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?)([lmdf])?${END}`);
const KEYWORD = token(`(?:null|true|false)(?!${NAME_CHARACTER}|[./(])`);
const PREFIX = token(`${QUALIFIED_NAME}(?=')`);
const JSON_STRING = /"(?:[^"\\]|\\.)*"/y;
const DURATION = /^[+-]?P(?=.)(?:\d+D)?(?:T(?=.)(?:\d+H)?(?:\d+M)?(?:\d+(?:\.\d+)?S)?)?$/i;
const BASE64_URL = /^(?:[\w-]{4})*(?:[\w-]{2}(?:==)?|[\w-]{3}=?)?$/;

/** The literal that starts here, if one does. */
export function parseLiteral(scanner: Scanner, at: Place): Expression | undefined {
  if (scanner.next === "'")
    return literal(scanner, at, 'Edm.String', parseEscapedText(scanner) ?? parseQuoted(scanner));
  if (scanner.next === '"') return literal(scanner, at, 'Edm.String', parseJsonString(scanner));

  const keyword = scanner.match(KEYWORD)?.[0].toLowerCase();
  if (keyword === 'null') return { kind: 'null', at };
  if (keyword) return { kind: 'boolean', value: keyword === 'true', at };

  for (const [type, pattern] of BARE_FORMS) {
    const text = scanner.match(pattern)?.[0];
    if (text === undefined) continue;
    if (!isOnCalendar(type, text)) throw errorAt(at, 'SyntaxError', `There is no such day as ${text}.`);
    return literal(scanner, at, type, type.startsWith('Edm.Date') ? text.toUpperCase() : text);
  }

  const hexadecimal = parseHexadecimal(scanner);
  if (hexadecimal) return literal(scanner, at, numberType(hexadecimal), hexadecimal);

  const [, digits, suffix] = scanner.match(NUMBER) ?? [];
  if (digits) return literal(scanner, at, numberType(digits, suffix), digits.replace(/^\+/, ''));

  const prefix = scanner.match(PREFIX)?.[0];
  return prefix === undefined ? undefined : parsePrefixed(scanner, at, prefix);
}

/** The type of the literal that this text spells without quotes or prefix, if it spells one. */
export function literalTypeOf(text: string): LiteralType | undefined {
  const spells = (pattern: RegExp): boolean => {
    pattern.lastIndex = 0;
    return pattern.exec(text)?.[0] === text;
  };
  const bare = BARE_FORMS.find(([, pattern]) => spells(pattern))?.[0];
  if (bare) return isOnCalendar(bare, text) ? bare : undefined;
  if (spells(NUMBER) && /\d$/.test(text)) return numberType(text);
  return DURATION.test(text) ? 'Edm.Duration' : undefined;
}

export function parseQuoted(scanner: Scanner): string {
  const { text, place } = scanner;
  let end = text.indexOf("'", place.position + 1);
  while (end >= 0 && text[end + 1] === "'") end = text.indexOf("'", end + 2);
  if (end < 0) {
    throw errorAt(place, 'SyntaxError', "This text has no closing quote. Write a quote inside text as ''.");
  }
  scanner.position = end + 1;
  return text.slice(place.position + 1, end).replaceAll("''", "'");
}

export function parseJsonString(scanner: Scanner): string {
  const at = scanner.place;
  const source = scanner.require(JSON_STRING, 'text in double quotes');
  let text: string;
  try {
    text = JSON.parse(source) as string;
  } catch {
    throw errorAt(at, 'SyntaxError', `${excerpt(source)} is not a JSON string.`);
  }
  if (!isStorableText(text)) throw errorAt(at, 'SyntaxError', 'Text cannot hold a NUL or a lone surrogate.');
  return text;
}

function parsePrefixed(scanner: Scanner, at: Place, prefix: string): Expression {
  const text = parseQuoted(scanner);
  const { dialect } = scanner.context;
  // The links that /api generates spell a binary key as OData 4 does, and must lead back.
  const isLinkForm = dialect === 'api' && at.target === 'path' && prefix.toLowerCase() === 'binary';
  const typed = dialect === 'v4' || isLinkForm ? undefined : TYPED_LITERALS.get(prefix.toLowerCase());
  if (typed) {
    const { type, example, respell } = typed;
    const value = respell(text);
    if (value !== undefined && (type === 'Edm.Binary' || literalTypeOf(value) === type))
      return literal(scanner, at, type, value);
    throw errorAt(at, 'SyntaxError', `'${excerpt(text)}' is not a value such as ${prefix}'${example}'.`);
  }
  const speaker = dialect === 'v4' ? 'OData 4' : 'This dialect';
  switch (prefix.toLowerCase()) {
    case 'duration':
      if (DURATION.test(text)) return literal(scanner, at, 'Edm.Duration', text.toUpperCase());
      throw errorAt(at, 'SyntaxError', `'${excerpt(text)}' is not a duration, such as 'P1DT2H30M'.`);
    case 'binary':
      if (BASE64_URL.test(text)) return literal(scanner, at, 'Edm.Binary', text);
      throw errorAt(at, 'SyntaxError', `'${excerpt(text)}' is not base64url.`);
    case 'geography':
    case 'geometry':
      return { kind: 'geo', at };
    default:
      if (prefix.includes('.'))
        return { kind: 'enum', typeName: prefix, slot: scanner.keep(at, prefix, text), at };
      throw errorAt(at, 'SyntaxError', `${speaker} has no literal of the form ${excerpt(prefix)}'…'.`);
  }
}

function literal(scanner: Scanner, at: Place, type: LiteralType, value: string): Expression {
  const isTime = type === 'Edm.DateTimeOffset' || type === 'Edm.TimeOfDay';
  const isSubMicrosecond = isTime && /\.\d{6}0*[1-9]/.test(value);
  const slot = scanner.keep(at, `:${type}${isSubMicrosecond ? '+' : ''}`, value);
  return { kind: 'literal', type, slot, isSubMicrosecond, at };
}

function numberType(digits: string, suffix = ''): LiteralType {
  if (/[df]/i.test(suffix)) return 'Edm.Double';
  if (/m/i.test(suffix) || /[.e]/i.test(digits)) return 'Edm.Decimal';
  if (Math.abs(Number(digits)) < 2 ** 31) return 'Edm.Int32';
  const value = BigInt(digits);
  return BigInt.asIntN(64, value) === value ? 'Edm.Int64' : 'Edm.Decimal';
}

function isOnCalendar(type: LiteralType, text: string): boolean {
  if (type !== 'Edm.Date' && type !== 'Edm.DateTimeOffset') return true;
  const [year = 0, month = 0, day = 0] = (/^(-?\d+)-(\d+)-(\d+)/.exec(text) ?? []).slice(1).map(Number);
  // The calendar repeats every 400 years, which brings any year into the range of a Date.
  const date = new Date(Date.UTC(2400 + (year % 400), month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
}
