import type { Queryable } from '#database';
import { after } from '../lanes/conditions.js';

// A notice is the journal's record that `onPoison` has yet to hear of a command. It outlives a lost job.

const HOUR = 3_600_000;
const MOST_TRIES = 5;

export interface Notice {
  readonly id: string;
  readonly type: string;
  readonly lane: string | null;
  readonly payload: string;
  readonly caller: string;
  readonly attempts: number;
  readonly replays: number;
  readonly error: string;
  readonly tries: number;
}

/** Doubles with each replay by `onPoison`, so that a hook that always replays slows to once an hour. */
export function delayBeforeNotice(automaticReplays: number): number {
  return automaticReplays === 0 ? 0 : Math.min(500 * 2 ** Math.min(automaticReplays, 20), HOUR);
}

/** Takes a due notice for `lease` milliseconds. A doubled job finds nothing to take. */
export async function claimNotice(
  journal: Queryable,
  id: string,
  lease: number,
): Promise<Notice | undefined> {
  // The last try closes the notice first, in case it is the hook that kills the worker.
  const [notice] = await journal.query<Notice>(
    `update laneway.commands
     set notice_tries = notice_tries + 1, notice_due_at = case when notice_tries + 1 < ${MOST_TRIES} then ${after('$2')} end
     where id = $1 and notice_due_at <= clock_timestamp()
     returning id, type, lane, payload, caller, attempts, replays, error, notice_tries as tries`,
    [id, lease],
  );
  return notice;
}

/** Closes a notice, or after a hook that failed puts it off by a growing delay. */
export async function settleNotice(journal: Queryable, notice: Notice, heard: boolean): Promise<void> {
  await journal.query(
    `update laneway.commands set notice_due_at = ${after('$3')}
     where id = $1 and replays = $2 and notice_due_at is not null`,
    [notice.id, notice.replays, heard ? null : 1000 * 4 ** (notice.tries - 1)],
  );
}
