import { prepared, type Queryable } from '#database';
import { EVERYTHING_PAUSED, IN_INBOX } from '../lanes/conditions.js';
import { firstLaneOf, lastLaneOf, PARTITIONS } from '../lanes/partitions.js';

/** All the work that the journal holds, whether or not a job has announced it. */
export interface Survey {
  readonly partitions: number[];
  readonly inbox: boolean;
  readonly attemptsDue: boolean;
  readonly leasesExpired: boolean;
  /** Poisoned commands whose job should have come by now. */
  readonly notices: string[];
}

const SURVEY = prepared(`
  select
    array(
      select (number - 1)::integer from unnest($1::uuid[], $2::uuid[]) with ordinality as range (first, last, number)
      where not ${EVERYTHING_PAUSED} and exists (
        select from laneway.commands where place = 'line' and lane_id between range.first and range.last offset 0
      )
    ) as partitions,
    exists (select from laneway.commands c where ${IN_INBOX}) as inbox,
    exists (select from laneway.commands where place = 'head' and due_at <= now()) as "attemptsDue",
    exists (select from laneway.commands where run is not null and lease_until < now()) as "leasesExpired",
    array(
      select id from laneway.commands where notice_due_at < now() - interval '1 second'
      order by notice_due_at limit 200
    ) as notices`);

export async function survey(journal: Queryable): Promise<Survey> {
  const [row] = (await journal.query(SURVEY, [PARTITIONS.map(firstLaneOf), PARTITIONS.map(lastLaneOf)])) as [
    Survey,
  ];
  return row;
}
