import { applyWrites, type Write } from '#commands';
import type { PreparedSql, Queryable } from '#database';
import type { Step } from './plan-batch.js';

// A series is a step whose writes cannot share a statement, as in a table with a trigger. They share a round trip.

const LONGEST_SERIES = 64;

/** Takes the next step, which is the last of `steps`, with as many of those after it as can form a series. */
export function takeSeries(steps: Step[], longest: number): Step {
  const series = [...(steps.pop() ?? [])];
  while (series.length < Math.min(longest, LONGEST_SERIES) && isPlain(series) && isPlain(steps.at(-1))) {
    series.push(...(steps.pop() ?? []));
  }
  return series;
}

/** A write with checks of its own would make them before the writes ahead of it had run. */
function isPlain(step: Step | undefined): boolean {
  const write = step?.[0]?.write;
  return write !== undefined && write.shape === undefined && !write.guard && !write.precondition;
}

/** Sends each write as a statement of its own, in order. Once sent they cannot be called back, except by `between` failing. */
export async function applyInTurn(
  transaction: Queryable,
  writes: readonly Write[],
  between: PreparedSql,
): Promise<string[]> {
  const sent = writes.map((write, index) =>
    Promise.all([index > 0 && transaction.query(between), applyWrites(transaction, [write])]),
  );
  return (await Promise.all(sent)).flatMap(([, results]) => results);
}
