import { prepared, type Queryable } from '#database';
import { asDatabaseError } from '#errors';
import type { FinishedCommand, News } from '../journal/news.js';
import { LOST_RUN } from '../journal/schema/lost-run-function.js';
import { FINISHED, NEWS_COLUMNS } from '../lanes/conditions.js';
import { handOver } from '../lanes/hand-over.js';
import type { Attempt, Claimant, ClaimedCommand } from './claim.js';

const APPLIED = prepared(`
  with applied as (
    update laneway.commands set state = 'applied', place = null, result = $3, error = null, ${FINISHED}
    where id = $1 and run = $2 returning state, ${NEWS_COLUMNS}
  )
  select applied.* from (select) once left join applied on true
  where case when applied.id is null then laneway.refuse_lost_run() else true end`);

/**
 * Writes an attempt's result, as JSON text, and passes its lane on as `handOver` does. Its statements are issued
 * at once, so the commit can share their round trip. If the run was lost meanwhile, it fails the transaction.
 */
export async function recordApplied(
  transaction: Queryable,
  { id, run, laneId }: Attempt,
  result: string,
  news: News,
  claimant: Claimant | undefined,
): Promise<ClaimedCommand | undefined> {
  const [applied, successor] = await Promise.all([
    transaction.query<FinishedCommand>(APPLIED, [id, run, result]),
    handOver(transaction, laneId, news, claimant),
  ]);
  news.finished.push(...applied);
  return successor;
}

export function isLostRun(error: unknown): boolean {
  return asDatabaseError(error)?.code === LOST_RUN;
}
