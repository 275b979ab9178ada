import { randomUUID } from 'node:crypto';

const PER_MILLISECOND = 0x1000;

let [millisecond, count] = [0, 0];

/**
 * A UUID of version 7, greater than any that this process made before. Its tail is that of a random one, which
 * Node draws from a larger pool, and so faster, than the `uuid` package does.
 */
export function timeOrderedUuid(): string {
  const now = Date.now();
  if (now > millisecond) [millisecond, count] = [now, 0];
  else if (++count === PER_MILLISECOND) [millisecond, count] = [millisecond + 1, 0];
  const high = hex(Math.floor(millisecond / 0x10000), 8);
  return `${high}-${hex(millisecond % 0x10000, 4)}-7${hex(count, 3)}${randomUUID().slice(18)}`;
}

function hex(number: number, digits: number): string {
  return number.toString(16).padStart(digits, '0');
}
