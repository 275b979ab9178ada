import type { ValueType } from '#model';
import { derived, type Operand } from '../expressions/operand.js';
import { DATE, DECIMAL, DURATION, INSTANT, INT32, TIME, UTC_CLOCK } from '../types/primitives.js';
import { argument, type Call, type Functions } from './call.js';

/** Instants are taken apart in UTC, which is also how they are served. */
export const DATE_FUNCTIONS: Functions = {
  year: (call) => part(calendar(call), 'year'),
  month: (call) => part(calendar(call), 'month'),
  day: (call) => part(calendar(call), 'day'),
  hour: (call) => part(clock(call), 'hour'),
  minute: (call) => part(clock(call), 'minute'),
  second: (call) => of(clock(call), INT32, (time) => `floor(extract(second from ${time}))::int4`),
  fractionalseconds: (call) =>
    of(clock(call), DECIMAL, (time) => `trim_scale(extract(second from ${time}) % 1)`),
  date: (call) => of(calendar(call), DATE, (instant) => `${instant}::date`),
  time: (call) => of(clock(call), TIME, (instant) => `${instant}::time`),
  totaloffsetminutes: (call) =>
    of(argument(call, 0, INSTANT), INT32, (instant) => `nullif(num_nulls(${instant}), 1)`),
  totalseconds: (call) =>
    of(argument(call, 0, DURATION), DECIMAL, (duration) => `trim_scale(extract(epoch from ${duration}))`),
  now: () => derived(INSTANT, 'now()', []),
  mindatetime: () => derived(INSTANT, "'0001-01-01 00:00:00Z'::timestamptz", []),
  maxdatetime: () => derived(INSTANT, "'9999-12-31 23:59:59.999999Z'::timestamptz", []),
};

function calendar(call: Call): Operand {
  return argument(call, 0, UTC_CLOCK, 'date');
}

function clock(call: Call): Operand {
  return argument(call, 0, call.operands[0]?.type.edm === TIME.edm ? TIME : UTC_CLOCK);
}

/** An infinite date has no parts, so a part may be null where the date is not. */
function of(operand: Operand, type: ValueType, build: (sql: string) => string): Operand {
  return { ...derived(type, build(operand.sql), [operand]), nullable: true };
}

function part(operand: Operand, field: string): Operand {
  const finite = (sql: string): string =>
    `nullif(nullif(date_part('${field}', ${sql}), 'Infinity'), '-Infinity')`;
  return of(operand, INT32, (sql) => `${finite(sql)}::int4`);
}
