import { LanewayError } from '#errors';
import type { Journal } from '../journal/journal.js';
import type { FinishedCommand } from '../journal/news.js';
import { FINISHED, NEWS_COLUMNS } from './conditions.js';
import { handOver } from './hand-over.js';
import { namedLane } from './lane.js';

// The head first, as a hand-over has it, and then the rest in the scan's order: so none of them can deadlock.
const LOCK_HEAD = `select from laneway.commands where place = 'head' and lane_id = $1 for update`;

const CANCEL = `
  with chosen as materialized (
    select id as chosen_id, place from laneway.commands
    where place in ('head', 'line', 'aside') and lane_id = $1 and state = 'queued' and run is null
    order by position for update
  )
  update laneway.commands c set state = 'cancelled', place = null, error = $2, ${FINISHED}
  from chosen where c.id = chosen_id
  returning state, ${NEWS_COLUMNS}, chosen.place = 'head' as "wasHead"`;

/** Cancels a lane's commands that are queued or held, and says how many. One that is running or failing stays. */
export function cancelWaiting(
  journal: Journal,
  lane: string,
  owner: string | null,
  by: string,
): Promise<number> {
  const { laneId } = namedLane(lane, owner);
  const reason = JSON.stringify(
    new LanewayError('Cancelled', `The command was cancelled by ${by}.`).toRecord(),
  );
  return journal.change(async (transaction, news) => {
    await transaction.query(LOCK_HEAD, [laneId]);
    const cancelled = await transaction.query<FinishedCommand & { wasHead: boolean }>(CANCEL, [
      laneId,
      reason,
    ]);
    if (cancelled.some(({ wasHead }) => wasHead)) await handOver(transaction, laneId, news);
    for (const command of cancelled) news.finished.push(command);
    return cancelled.length;
  });
}
