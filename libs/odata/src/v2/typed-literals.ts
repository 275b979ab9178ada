import type { LiteralType } from '../expressions/expression.js';

/** One of the `prefix'…'` literals that came before OData 4. */
export interface TypedLiteral {
  readonly type: LiteralType;
  readonly example: string;
  /** The quoted text as OData 4 spells it. Whether that is a value of the type is still to be checked. */
  readonly respell: (text: string) => string | undefined;
}

const ZONE = /(?:Z|[+-]\d\d:\d\d)$/i;
// As in ASP.NET, the milliseconds are UTC, and an offset after them only names the sender's zone.
const MILLISECONDS = /^\/Date\((-?\d{1,16})(?:[+-]\d{1,4})?\)\/$/;
const HEXADECIMAL = /^(?:[\da-f]{2})*$/i;
const SINCE_MIDNIGHT = /^P(?:0+D)?T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(\.\d+)?S)?$/i;

const BINARY: TypedLiteral = {
  type: 'Edm.Binary',
  example: '0AFF',
  respell: (text) => (HEXADECIMAL.test(text) ? Buffer.from(text, 'hex').toString('base64url') : undefined),
};

/** By their prefixes in lower case. */
export const TYPED_LITERALS: ReadonlyMap<string, TypedLiteral> = new Map([
  ['datetime', { type: 'Edm.DateTimeOffset', example: '2002-01-31T09:30', respell: instantOf }],
  ['datetimeoffset', { type: 'Edm.DateTimeOffset', example: '2002-01-31T09:30:00Z', respell: instantOf }],
  ['guid', { type: 'Edm.Guid', example: '01234567-89ab-cdef-0123-456789abcdef', respell: (text) => text }],
  ['time', { type: 'Edm.TimeOfDay', example: 'PT13H20M', respell: timeOfDayOf }],
  ['binary', BINARY],
  ['x', BINARY],
]);

/** Takes `/Date(ms)/` too. A date and time with no zone is UTC, and a date alone is its midnight. */
export function instantOf(text: string): string {
  const date = new Date(Number(MILLISECONDS.exec(text)?.[1]));
  if (!Number.isNaN(date.getTime())) return date.toISOString().replace(/^(?:\+|(-))0{0,2}/, '$1');
  const instant = text.toUpperCase();
  if (!instant.includes('T')) return `${instant}T00:00:00Z`;
  return ZONE.test(instant) ? instant : `${instant}Z`;
}

/** `PT13H20M` as `13:20:00`. Other text is left as it is. */
export function timeOfDayOf(text: string): string {
  const parts = SINCE_MIDNIGHT.exec(text);
  if (!parts) return text;
  const [, hours = 0, minutes = 0, seconds = 0, fraction = ''] = parts;
  const total = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  const clock = [Math.floor(total / 3600), Math.floor(total / 60) % 60, total % 60];
  return clock.map((part) => String(part).padStart(2, '0')).join(':') + fraction;
}
