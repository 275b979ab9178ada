import { LanewayError } from '#errors';
import type { Journal } from '../journal/journal.js';
import type { FinishedCommand } from '../journal/news.js';
import { FINISHED, NEWS_COLUMNS } from './conditions.js';
import { namedLane } from './lane.js';

// Locked in the scan's order, so that the two cannot deadlock. What a batch has applied meanwhile is passed over.
const CANCEL = `
  update laneway.commands set state = 'cancelled', place = null, error = $2, ${FINISHED}
  where id = any(array(
    select id from laneway.commands where place in ('line', 'aside') and lane_id = $1 order by position for update
  ))
  returning state, ${NEWS_COLUMNS}`;

/** Cancels every command that waits in a lane, and says how many. The one that holds the lane stays. */
export function cancelWaiting(
  journal: Journal,
  lane: string,
  owner: string | null,
  by: string,
): Promise<number> {
  const reason = new LanewayError('Cancelled', `The command was cancelled by ${by}.`);
  return journal.change(async (transaction, news) => {
    const values = [namedLane(lane, owner).laneId, JSON.stringify(reason.toRecord())];
    const cancelled = await transaction.query<FinishedCommand>(CANCEL, values);
    for (const command of cancelled) news.finished.push(command);
    return cancelled.length;
  });
}
