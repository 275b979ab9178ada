import type { Json } from '#json';
import type { ValueType } from '../model.js';
import { mustBe, Refusal } from './refusal.js';
import { trimTrailing } from './trim-trailing.js';

const DATE = /^(-?\d{4,6})-(\d\d)-(\d\d)$/;
const TIME = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,12}))?)?$/;
const INSTANT = /^([\d-]+)[Tt ]([\d:.]+)(?:([Zz])|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?$/;
const END_OF_DAY = /^24:00(:00(\.0+)?)?$/;
const MICROSECOND_PLACES = 6;
const EARLIEST = Date.UTC(-4713, 10, 24);

export function isInfinity(value: Json): value is 'infinity' | '-infinity' {
  return value === 'infinity' || value === '-infinity';
}

function parseDay(text: string): Date | undefined {
  const [, year = NaN, month = NaN, day = NaN] = (DATE.exec(text) ?? []).map(Number);
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date : undefined;
}

/** As Postgres reads it under any DateStyle. It has no year 0, and counts backwards from 1 BC. */
function formatDay(date: Date, time = ''): string | Refusal {
  if (!(date.getTime() >= EARLIEST)) return new Refusal('is outside the range of dates that can be stored');
  const year = date.getUTCFullYear();
  const monthAndDay = date.toISOString().slice(-20, -14);
  return `${String(year > 0 ? year : 1 - year).padStart(4, '0')}${monthAndDay}${time}${year > 0 ? '' : ' BC'}`;
}

function formatFraction(digits = ''): string {
  const significant = trimTrailing(digits, '0');
  return significant === '' ? '' : `.${significant}`;
}

/** Why seconds with this text would be rounded. */
export function secondsMisfit(text: string, places = MICROSECOND_PLACES): Refusal | undefined {
  const [, fraction = ''] = /\.(\d+)/.exec(text) ?? [];
  if (fraction.length <= places) return undefined;
  return new Refusal(
    places === 0 ? 'may have only whole seconds' : `may have at most ${places} decimal places of seconds`,
  );
}

export function readDate(value: Json): string | Refusal {
  if (isInfinity(value)) return value;
  const date = typeof value === 'string' ? parseDay(value) : undefined;
  return date ? formatDay(date) : mustBe("a date, such as '2024-05-31'");
}

export function readTime(value: Json): string | Refusal {
  const text = typeof value === 'string' ? value : '';
  if (END_OF_DAY.test(text)) return '24:00:00';
  const [, hours, minutes, seconds = '00', fraction] = TIME.exec(text) ?? [];
  if (hours === undefined) return mustBe("a time of day, such as '14:30:00'");
  const time = `${hours}:${minutes}:${seconds}${formatFraction(fraction)}`;
  return secondsMisfit(time) ?? time;
}

/** Gives the instant in UTC, because a cast to `timestamp` would drop an offset rather than apply it. */
export function readInstant(value: Json, type: ValueType): string | Refusal {
  if (isInfinity(value)) return value;
  const match = typeof value === 'string' ? INSTANT.exec(value) : null;
  const [, day = '', time = '', utc, sign, offsetHours = '0', offsetMinutes = '0'] = match ?? [];
  const [, hours, minutes, seconds = '0', fraction] = TIME.exec(time) ?? [];
  const date = parseDay(day);
  const lacksZone = utc === undefined && sign === undefined && type.baseName !== 'timestamp';
  if (!date || hours === undefined || lacksZone) {
    return mustBe("a date and time with its offset, such as '2024-05-31T14:30:00Z'");
  }

  const offset = (Number(offsetHours) * 60 + Number(offsetMinutes)) * (sign === '-' ? -1 : 1);
  date.setUTCHours(Number(hours), Number(minutes) - offset, Number(seconds));
  const clock = Number.isNaN(date.getTime())
    ? ''
    : date.toISOString().slice(-14, -5) + formatFraction(fraction);
  return secondsMisfit(clock) ?? formatDay(date, `${clock}Z`);
}
