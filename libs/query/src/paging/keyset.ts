import type { SortKey } from '../rows/rows.js';

/** A sort key with its value in the last row that was served. */
export interface Bound extends SortKey {
  /** SQL for the value, or null where that is null. */
  readonly value: string | null;
}

/** The condition that a row sorts after these values. It begins with a range, so that an index scan starts there. */
export function afterCondition(bounds: readonly Bound[]): string {
  const [lead] = bounds;
  if (!lead) return 'false';
  if (bounds.every((bound) => isPlain(bound) && bound.descending === lead.descending)) {
    const [keys, values] = [bounds.map(({ operand }) => operand.sql), bounds.map(({ value }) => value)];
    return `(${keys.join(', ')}) ${lead.descending ? '<' : '>'} (${values.join(', ')})`;
  }
  const later = bounds.reduceRight(
    (rest, bound) => `(${beyond(bound)} or ${level(bound)} and ${rest})`,
    'false',
  );
  return isPlain(lead)
    ? `(${lead.operand.sql} ${lead.descending ? '<=' : '>='} ${lead.value} and ${later})`
    : later;
}

/** Whether SQL's own comparison is right: no null sorts after the value. */
function isPlain({ value, descending, operand }: Bound): boolean {
  return value !== null && !(descending && operand.nullable);
}

function beyond({ operand: { sql, nullable }, descending, value }: Bound): string {
  if (value === null) return descending ? 'false' : `${sql} is not null`;
  if (!descending) return `${sql} > ${value}`;
  return nullable ? `(${sql} < ${value} or ${sql} is null)` : `${sql} < ${value}`;
}

function level({ operand: { sql }, value }: Bound): string {
  return value === null ? `${sql} is null` : `${sql} = ${value}`;
}
