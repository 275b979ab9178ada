import type { Json } from '#json';
import type { ValueType } from '../model.js';
import { isInfinity, secondsMisfit } from './calendar.js';
import { mustBe, Refusal } from './refusal.js';
import { trimTrailing } from './trim-trailing.js';

/** As Postgres keeps an interval. */
interface Interval {
  readonly months: bigint;
  readonly days: bigint;
  readonly microseconds: bigint;
}

const part = (letter: string): string => `(?:(-?\\d{1,20})${letter})?`;
const DURATION = new RegExp(
  `^([+-]?)P(?!$)${part('Y')}${part('M')}${part('W')}${part('D')}` +
    `(?:T(?!$)${part('H')}${part('M')}(?:(-?\\d{1,20})(?:\\.(\\d{1,12}))?S)?)?$`,
  'i',
);

const SECOND = 1_000_000n;
const MINUTE = 60n * SECOND;
const HOUR = 60n * MINUTE;
const DAY = 24n * HOUR;

function parseInterval(value: Json): Interval | Refusal {
  const match = typeof value === 'string' ? DURATION.exec(value) : null;
  if (!match) return mustBe("an ISO 8601 duration, such as 'P1DT2H30M'");
  const [
    ,
    sign,
    years = 0,
    months = 0,
    weeks = 0,
    days = 0,
    hours = 0,
    minutes = 0,
    seconds = '0',
    digits = '',
  ] = match;
  const fraction = trimTrailing(digits, '0');
  const factor = sign === '-' ? -1n : 1n;
  return (
    secondsMisfit(`.${fraction}`) ?? {
      months: factor * (BigInt(years) * 12n + BigInt(months)),
      days: factor * (BigInt(weeks) * 7n + BigInt(days)),
      microseconds:
        factor *
        (BigInt(hours) * HOUR + BigInt(minutes) * MINUTE + BigInt(seconds + fraction.padEnd(6, '0'))),
    }
  );
}

/** ISO 8601 with a sign on each part, which Postgres reads alike under any IntervalStyle. */
function formatInterval({ months, days, microseconds }: Interval): string {
  const sign = microseconds < 0n ? '-' : '';
  const size = microseconds < 0n ? -microseconds : microseconds;
  const fraction = trimTrailing(String(size % SECOND).padStart(6, '0'), '0');
  const seconds = `${(size % MINUTE) / SECOND}${fraction && '.'}${fraction}`;
  return `P${months}M${days}DT${sign}${size / HOUR}H${sign}${(size % HOUR) / MINUTE}M${sign}${seconds}S`;
}

export function readDuration(value: Json): string | Refusal {
  if (isInfinity(value)) return value;
  const interval = parseInterval(value);
  if (interval instanceof Refusal) return interval;
  const { months, days, microseconds } = interval;
  const fits = [months, days].every((count) => BigInt.asIntN(32, count) === count);
  return fits && BigInt.asIntN(64, microseconds) === microseconds
    ? formatInterval(interval)
    : new Refusal('is too long a duration to be stored');
}

/** Why the column would cut a duration that `readDuration` gave. */
export function durationMisfit(text: string, { smallestUnit, precision }: ValueType): Refusal | undefined {
  const interval = parseInterval(text);
  if (interval instanceof Refusal || smallestUnit === undefined) return secondsMisfit(text, precision);
  const { months, days, microseconds } = interval;
  const remainders = {
    minute: [microseconds % MINUTE],
    hour: [microseconds % HOUR],
    day: [microseconds],
    month: [microseconds, days],
    year: [microseconds, days, months % 12n],
  };
  return remainders[smallestUnit].some(Boolean) ? mustBe(`a whole number of ${smallestUnit}s`) : undefined;
}

/** One spelling for durations that Postgres holds equal: to it a month is 30 days, and a day 24 hours. */
export function canonicalDuration(text: string): string {
  const interval = parseInterval(text);
  if (interval instanceof Refusal) return text;
  const microseconds = (interval.months * 30n + interval.days) * DAY + interval.microseconds;
  return formatInterval({ months: 0n, days: 0n, microseconds });
}
