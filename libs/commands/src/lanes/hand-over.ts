import { prepared, type Queryable } from '#database';
import type { News } from '../journal/news.js';
import { AHEAD_OF_INBOX } from './conditions.js';
import { partitionOf } from './partitions.js';

const HAND_OVER = prepared(`
  with next as materialized (
    select first.* from (values ('line'), ('aside')) places (place), lateral (
      select c.id, c.batchable, c.position from laneway.commands c
      where c.place = places.place and c.place is not null and c.lane_id = $1
      order by c.position limit 1
    ) first
    order by first.position limit 1
  ),
  promoted as (
    update laneway.commands set place = 'head', due_at = coalesce(due_at, now())
    where id = (select c.id from next c where not c.batchable and ${AHEAD_OF_INBOX}) and state = 'queued'
    returning id
  ),
  released as (
    update laneway.commands set place = 'line'
    where place = 'aside' and lane_id = $1 and not exists (select from promoted)
  )
  select exists (select from promoted) as promoted, exists (select from next) as waiting`);

/**
 * Passes a lane on, in the transaction that ended its head: straight to the next command if that runs on its own,
 * and otherwise back to the scan. It is a statement of its own, so that it sees what was set aside while the
 * head's row was locked.
 */
export async function handOver(transaction: Queryable, laneId: string, news: News): Promise<void> {
  const [row] = await transaction.query<{ promoted: boolean; waiting: boolean }>(HAND_OVER, [laneId]);
  if (row?.promoted) news.attemptsDue = true;
  else if (row?.waiting) news.partitions.add(partitionOf(laneId));
}
