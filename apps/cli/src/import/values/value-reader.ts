import { DateTime, IANAZone } from 'luxon';
import { LanewayError, StartupError } from '#errors';
import { ExactNumber, type Json, parseUntrustedJson } from '#json';
import type { Property, ValueType } from '#model';
import type { Source } from '../files/source.js';
import type { ImportOptions, Notify } from '../import-options.js';
import { Convention } from './convention.js';
import { type DateOrder, type Moment, readMoment, readTime } from './dates.js';
import { type DecimalMark, readNumber } from './numbers.js';

const TRUE = /^(true|t|yes|y|1|on|wahr|ja|vrai|oui|sí|si|verdadero)$/i;
const FALSE = /^(false|f|no|n|0|off|falsch|nein|faux|non|falso)$/i;
const NUMERIC = /^Edm\.(Int|Decimal|Single|Double)/;
const DEEPEST = 50;

/** Where a value stands, such as `Artist.Founded`, and on which line. */
export interface Place {
  readonly column: string;
  readonly line: number;
}

/**
 * Turns what people write into what the gateway takes. It is shown the whole file first, to learn how that writes
 * its dates and numbers. A value that it cannot read is passed on as it is, for the model's checks to refuse.
 */
export class ValueReader {
  private readonly dates: Convention<DateOrder>;
  private readonly numbers: Convention<DecimalMark>;

  constructor(
    private readonly source: Source,
    private readonly options: ImportOptions,
    private readonly notify: Notify,
  ) {
    if (options.timeZone !== undefined && !IANAZone.isValidZone(options.timeZone)) {
      throw new StartupError(
        `There is no time zone '${options.timeZone}'. Give UTC, or a name such as Europe/Berlin.`,
      );
    }
    this.dates = new Convention({
      choices: ['dmy', 'mdy'],
      flag: '--date-order',
      doubt: 'whether the day or the month comes first',
      read: (text, order) => (/^\d{4}/.test(text) ? '' : readMoment(text, order)?.day),
      given: options.dateOrder,
    });
    this.numbers = new Convention({
      choices: ['point', 'comma'],
      flag: '--decimal',
      doubt: 'whether a point or a comma marks the decimals',
      read: readNumber,
      given: options.decimal,
      implied: (text) => (text.includes(',') ? undefined : source.decimal),
    });
  }

  observe({ type }: Property, value: Json, { column, line }: Place): void {
    if (typeof value !== 'string' || type.isCollection) return;
    if (NUMERIC.test(type.edm)) this.numbers.observe(column, value.trim(), line);
    if (type.edm === 'Edm.Date' || type.edm === 'Edm.DateTimeOffset')
      this.dates.observe(column, value.trim(), line);
  }

  settle(): void {
    this.dates.settle();
    this.numbers.settle();
  }

  read({ type }: Property, value: Json, place: Place): Json {
    if (value === null || (typeof value === 'string' && this.options.null.includes(value.trim())))
      return null;
    if (type.isCollection || type.edm === 'Edm.Untyped')
      return this.source.isTable && typeof value === 'string' ? embeddedJson(value) : value;
    if (typeof value === 'object' && !(value instanceof ExactNumber)) return value;
    if (type.edm === 'Edm.String') return labelOf(String(value), type);
    if (typeof value !== 'string' && type.edm !== 'Edm.Boolean') return value;
    const text = String(value).trim();
    return text === '' && type.edm !== 'Edm.Binary' ? null : (this.fromText(text, type, place) ?? text);
  }

  private fromText(text: string, type: ValueType, place: Place): Json | undefined {
    if (NUMERIC.test(type.edm)) {
      const number = readNumber(text, this.numbers.choiceFor(place.column));
      // The model would take `1.234` for a number whatever the file's decimal mark.
      if (number === undefined && /^[\d.+-]+$/.test(text))
        throw invalid(`is not a number with a decimal ${this.numbers.choiceFor(place.column)}`);
      return number === undefined ? undefined : new ExactNumber(number);
    }
    if (type.edm === 'Edm.Boolean') return TRUE.test(text) || (FALSE.test(text) ? false : undefined);
    if (type.edm === 'Edm.TimeOfDay') return readTime(text);
    if (type.edm === 'Edm.Guid') return text.replace(/^\{(.*)\}$/, '$1');
    if (type.edm !== 'Edm.Date' && type.edm !== 'Edm.DateTimeOffset') return undefined;

    const moment = readMoment(text, this.dates.choiceFor(place.column));
    if (moment && type.edm === 'Edm.Date') return isMidnight(moment) ? moment.day : undefined;
    return moment && this.instantOf(moment, type, place, text);
  }

  private instantOf(moment: Moment, type: ValueType, { column, line }: Place, text: string): string {
    const local = `${moment.day}T${moment.time ?? '00:00:00'}`;
    const { timeZone } = this.options;
    if (moment.offset !== undefined) return local + moment.offset;
    if (timeZone !== undefined) return local + offsetIn(timeZone, local);
    if (type.baseName === 'timestamp') return `${local}Z`;
    if (!isMidnight(moment)) {
      throw new StartupError(
        `${column} has '${text}' on line ${line}, which is ambiguous: it has no time zone. ` +
          `Give --time-zone UTC, or a name such as Europe/Berlin. Nothing was written.`,
      );
    }
    this.notify(`Dates with no time in ${column} are read as midnight UTC. --time-zone names another zone.`);
    return `${local}Z`;
  }
}

function isMidnight({ time = '0' }: Moment): boolean {
  return !/[1-9]/.test(time);
}

function offsetIn(zone: string, local: string): string {
  const instant = DateTime.fromISO(local, { zone });
  if (!instant.isValid || instant.toFormat('HH:mm') !== local.slice(11, 16))
    throw invalid(`is a time that never was in ${zone}`);
  if (instant.getPossibleOffsets().length > 1)
    throw invalid(`is a time that came twice in ${zone}: write its offset`);
  return instant.toFormat('ZZ');
}

/** An enum's label in another letter case is that label, unless it could be two. */
function labelOf(text: string, type: ValueType): string {
  const labels =
    type.enum?.members.filter((label) => label.toLowerCase() === text.trim().toLowerCase()) ?? [];
  return labels.length === 1 ? (labels[0] ?? text) : text;
}

function embeddedJson(text: string): Json {
  try {
    return parseUntrustedJson(text, DEEPEST);
  } catch {
    throw invalid('must be written as JSON, such as ["a", "b"] or {"size": 1}');
  }
}

function invalid(reason: string): LanewayError {
  return new LanewayError('InvalidValue', reason);
}
