import type { Queryable } from '#database';
import { LanewayError } from '#errors';
import type { NewCommand, Trace } from '../command.js';
import type { Idempotency } from '../intake/idempotency.js';
import { laneHalted } from '../lanes/halt.js';
import { APPEND, APPEND_WITH_KEYS } from './append-sql.js';

/** Commands that are accepted together or not at all. */
export interface Submission {
  readonly commands: readonly NewCommand[];
  readonly idempotency?: Idempotency;
  readonly trace?: Trace;
  /** Whether its request waits for the outcome. */
  readonly isAwaited?: boolean;
}

/** `keyTaken` is a submission whose idempotency key an earlier one has. */
export type AppendResult =
  | { readonly kind: 'accepted'; readonly acceptedAt: Date }
  | { readonly kind: 'refused'; readonly error: LanewayError }
  | { readonly kind: 'keyTaken' };

interface Row {
  readonly acceptedAt: Date;
  /** `Rejection`s as JSON, if there are any. */
  readonly rejections: string | null;
}

interface Rejection {
  readonly submission: number;
  readonly reason: 'halted' | 'full' | 'keyTaken';
  readonly lane: string;
}

/** Appends many submissions in one statement, in the order given, and says how each fared. */
export async function append(
  journal: Queryable,
  submissions: readonly Submission[],
  waitingPerLane: number,
): Promise<AppendResult[]> {
  const values = [waitingPerLane, ...commandColumnsOf(submissions)];
  const [{ acceptedAt, rejections }] = (await (submissions.some(({ idempotency }) => idempotency)
    ? journal.query(APPEND_WITH_KEYS, [...values, ...keyColumnsOf(submissions)])
    : journal.query(APPEND, values))) as [Row];

  const results = Array<AppendResult>(submissions.length).fill({ kind: 'accepted', acceptedAt });
  for (const { submission, reason, lane } of JSON.parse(rejections ?? '[]') as Rejection[]) {
    results[submission - 1] =
      reason === 'keyTaken'
        ? { kind: reason }
        : { kind: 'refused', error: reason === 'halted' ? laneHalted(lane) : laneFull(lane, waitingPerLane) };
  }
  return results;
}

function commandColumnsOf(submissions: readonly Submission[]): unknown[][] {
  const rows: unknown[][] = [];
  submissions.forEach(({ commands, trace, isAwaited = false }, index) => {
    for (const command of commands) {
      rows.push([
        index + 1,
        command.laneId,
        command.lane,
        command.laneOwner,
        command.id,
        command.type,
        command.payload,
        command.caller,
        command.owner,
        command.builtIn,
        command.batchable,
        command.halts,
        command.needs.length > 0 ? uuidList(command.needs) : null,
        trace?.requestId,
        trace?.traceparent,
        isAwaited,
      ]);
    }
  });
  return rows[0]?.map((_, column) => rows.map((row) => row[column])) ?? [];
}

function keyColumnsOf(submissions: readonly Submission[]): unknown[][] {
  return [
    submissions.map(({ idempotency }) => idempotency?.key),
    submissions.map(({ idempotency }) => idempotency?.fingerprint),
    submissions.map(({ idempotency, commands }) => idempotency && uuidList(commands.map(({ id }) => id))),
  ];
}

function uuidList(ids: readonly string[]): string {
  return `{${ids.join(',')}}`;
}

function laneFull(lane: string, limit: number): LanewayError {
  const message = `The lane '${lane}' would have more than ${limit} commands waiting (limits.waitingPerLane).`;
  return new LanewayError('LaneFull', message, { target: 'lane' });
}
