import type { Queryable } from '#database';
import { LanewayError } from '#errors';
import type { FinishedCommand, News } from '../journal/news.js';
import { FINISHED, NEWS_COLUMNS } from './conditions.js';

const HALT = `
  with halted as (
    insert into laneway.halted_lanes (lane_id, lane, lane_owner, command_id)
    select lane_id, lane, lane_owner, id from laneway.commands where id = $2
    on conflict do nothing
  )
  update laneway.commands set state = 'cancelled', place = null, error = $3, ${FINISHED}
  where place in ('line', 'aside') and lane_id = $1
  returning state, ${NEWS_COLUMNS}`;

export function laneHalted(lane: string | null): LanewayError {
  const message = `The lane '${lane}' is halted, because one of its commands was refused. Use a new lane.`;
  return new LanewayError('LaneHalted', message, { target: 'lane' });
}

/**
 * Cancels what waits behind a refused command, and closes its lane to new ones.
 * One that was being appended just now gets in, and is cancelled when it comes to run.
 */
export async function halt(
  transaction: Queryable,
  refused: { readonly id: string; readonly laneId: string; readonly lane: string | null },
  news: News,
): Promise<void> {
  const error = JSON.stringify(laneHalted(refused.lane).toRecord());
  const cancelled = await transaction.query<FinishedCommand>(HALT, [refused.laneId, refused.id, error]);
  for (const command of cancelled) news.finished.push(command);
}
