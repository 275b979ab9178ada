import ms from 'ms';
import { z } from 'zod';

const LONGEST_TIMER = 2 ** 31 - 1;
const DURATION = "a duration: milliseconds, or text such as '200ms', '10s' or '7d'";

function toMilliseconds(value: unknown): number {
  if (typeof value === 'number') return value;
  // `ms` throws on empty text and gives undefined for text that it cannot read.
  return typeof value === 'string' && value !== '' ? Number(ms(value as ms.StringValue)) : NaN;
}

/** Milliseconds, or text such as `'200ms'`. */
export type Duration = number | string;

export const duration = z
  .custom<Duration>((value) => Number.isFinite(toMilliseconds(value)) && toMilliseconds(value) >= 0, {
    error: `expected ${DURATION}`,
  })
  .transform((value) => Math.ceil(toMilliseconds(value)));

/** A duration that a timer can wait for. */
export const timeout = duration.refine((value) => value >= 1 && value <= LONGEST_TIMER, {
  error: 'expected a duration between 1 millisecond and 24 days',
});

export const positiveInteger = z.int().min(1);

export function callback<Callback>(): z.ZodCustom<Callback, Callback> {
  return z.custom<Callback>((value) => typeof value === 'function', { error: 'expected a function' });
}

export function standardSchema<Schema>(): z.ZodCustom<Schema, Schema> {
  return z.custom<Schema>((value) => '~standard' in Object(value), {
    error: 'expected a Standard Schema, such as a zod schema',
  });
}
