import { type GatheredTransaction, prepared } from '#database';

const CHANNEL_PREFIX = 'laneway_worker_';

// A partition's nudges all go to one worker, so that no two contend for it.
const NUDGE = prepared(`
  select pg_notify('${CHANNEL_PREFIX}' || ids[1 + partition % cardinality(ids)], partition::text)
  from (select array_agg(id order by id) as ids from laneway.workers where alive_until > now()) live,
    unnest($1::integer[]) partition
  where ids is not null`);

/** Carries the number of a partition that has a command which a request waits for. */
export function nudgeChannelOf(workerId: string): string {
  return CHANNEL_PREFIX + workerId;
}

/** Reaches a worker sooner than a job does, unless that worker has just died. So a job must follow. */
export function nudgeAfterCommit(transaction: GatheredTransaction, partitions: ReadonlySet<number>): void {
  if (partitions.size > 0) transaction.afterCommit(NUDGE, [[...partitions]]);
}
