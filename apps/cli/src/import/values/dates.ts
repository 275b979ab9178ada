export type DateOrder = 'dmy' | 'mdy';

export interface Moment {
  /** `2024-05-31` */
  readonly day: string;
  /** `14:30:00` */
  readonly time?: string;
  /** `Z` or `+02:00` */
  readonly offset?: string;
}

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const TIME = String.raw`(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)?`;
const ONLY_TIME = new RegExp(`^${TIME}$`, 'i');
const MOMENT = new RegExp(
  String.raw`^(.+?)(?:(?:T|,? | at )(${TIME}) ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?$`,
  'i',
);
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const LONGEST = 64;

/** A date, perhaps with a time. `order` counts only where day and month are both numbers and the year is last. */
export function readMoment(text: string, order: DateOrder): Moment | undefined {
  if (text.length > LONGEST) return undefined;
  const match = MOMENT.exec(text.normalize('NFKC').replace(/\s+/g, ' ').replace(WEEKDAY, ''));
  const day = readDay(match?.[1] ?? '', order);
  if (!match || !day) return undefined;
  if (match[2] === undefined) return { day };
  const time = readTime(match[2].trim());
  return time === undefined ? undefined : { day, time, offset: match[8]?.replace(/^[a-z]+$/i, 'Z') };
}

export function readTime(text: string): string | undefined {
  const [, hours, minutes = '', seconds = '00', fraction, half] =
    ONLY_TIME.exec(text.normalize('NFKC')) ?? [];
  if (hours === undefined || (half && (Number(hours) > 12 || Number(hours) === 0))) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  return `${twoDigits(hour)}:${minutes}:${seconds}${fraction ? `.${fraction}` : ''}`;
}

/** A year has four digits: two would leave the century to a guess. */
function readDay(text: string, order: DateOrder): string | undefined {
  const spaced = text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1 $2 $3').replace(/(?<=\d)(st|nd|rd|th)\b/i, '');
  const [first = '', second = '', third = '', surplus] = spaced.replace(/\.$/, '').split(/[-/., ]+/);
  if (surplus !== undefined || text.startsWith('-')) return undefined;
  if (/^\d{4}$/.test(first)) return dayOf(first, second, third);
  const monthFirst = isNaN(Number(first)) || (order === 'mdy' && !isNaN(Number(second)));
  return monthFirst ? dayOf(third, first, second) : dayOf(third, second, first);
}

function dayOf(year: string, month: string, day: string): string | undefined {
  const named = month.length < 3 ? -1 : MONTHS.findIndex((name) => name.startsWith(month.toLowerCase()));
  const number = /^\d\d?$/.test(month) ? Number(month) : named + 1;
  if (!/^\d{4}$/.test(year) || !/^\d\d?$/.test(day)) return undefined;
  const iso = `${year}-${twoDigits(number)}-${twoDigits(Number(day))}`;
  return new Date(iso).getUTCDate() === Number(day) ? iso : undefined;
}

function twoDigits(number: number): string {
  return String(number).padStart(2, '0');
}
