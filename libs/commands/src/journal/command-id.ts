import { randomUUID } from 'node:crypto';

const PER_MILLISECOND = 0x1000;

let [millisecond, count, start] = [0, 0, ''];

/**
 * A UUID of version 7, greater than any that this process made before. Its tail is that of a random one, which
 * Node draws from a larger pool, and so faster, than the `uuid` package does.
 */
export function timeOrderedUuid(): string {
  const now = Date.now();
  if (now > millisecond || ++count === PER_MILLISECOND) {
    [millisecond, count] = [Math.max(now, millisecond + 1), 0];
    start = `${hex(Math.floor(millisecond / 0x10000), 8)}-${hex(millisecond % 0x10000, 4)}-7`;
  }
  return start + hex(count, 3) + randomUUID().slice(18);
}

function hex(number: number, digits: number): string {
  return number.toString(16).padStart(digits, '0');
}
