import { prepared, type Queryable } from '#database';
import type { FinishedCommand } from '../journal/news.js';
import { USE_KEPT_PLANS } from '../journal/settings.js';
import { AHEAD_OF_INBOX, EVERYTHING_PAUSED, LANE_HALTED, LANE_PAUSED, NEWS_COLUMNS } from './conditions.js';
import { lastLaneOf } from './partitions.js';

export interface WaitingCommand extends Omit<FinishedCommand, 'state'> {
  readonly laneId: string;
  /** Null unless the command may run in a batch now. */
  readonly payload: string | null;
  readonly caller: string;
  /** Where its row lies. The scan's lock keeps other transactions from moving it. */
  readonly ctid: string;
}

export interface ScannedLane {
  readonly laneId: string;
  /** A head holds the lane, so none of its commands may start. */
  readonly hasHead: boolean;
  /** The first few in line, locked. */
  readonly commands: WaitingCommand[];
}

// Advisory lock keys are shared with the user's own. This one spells LANE. The scan needs a snapshot from after
// the lock, so it is a statement of its own, and reads in a setting whether the lock was had.
const LOCK = prepared(`
  select set_config('laneway.has_partition', pg_try_advisory_xact_lock(1279348293, $1)::text, true)::boolean as locked`);

// Asked once, which mostly saves two look-ups for each command.
const ANY_LANE_STOPPED = '(exists (select from laneway.pauses) or exists (select from laneway.halted_lanes))';

// Steps from lane to lane through the index, so a flooded lane costs no more than any other.
// Work is found by place, never by "after the last position seen": a lower position can commit later.
const SCAN = prepared(`
  with recursive stepped (lane_id) as (
    (
      select lane_id from laneway.commands
      where place = 'line' and lane_id between $1 and $2 and not ${EVERYTHING_PAUSED}
        and current_setting('laneway.has_partition')::boolean
      order by lane_id limit 1
    )
    union all
    select following.lane_id from stepped, lateral (
      select lane_id from laneway.commands
      where place = 'line' and lane_id > stepped.lane_id and lane_id <= $2
      order by lane_id limit 1
    ) following
  ),
  lanes as materialized (
    select lane_id, exists (
      select from laneway.commands head where head.place = 'head' and head.lane_id = stepped.lane_id offset 0
    ) as has_head
    from stepped limit $3::integer
  )
  select lanes.lane_id as "laneId", lanes.has_head as "hasHead", ${NEWS_COLUMNS}, c.caller, c.ctid,
    case when c.batchable and not (${ANY_LANE_STOPPED} and (${LANE_PAUSED} or ${LANE_HALTED})) then c.payload end as payload
  from lanes left join lateral (
    select id, position, accepted_at, lane_id, type, payload, caller, batchable, request_id, traceparent, awaited,
      lane, lane_owner, ctid
    from laneway.commands c
    where not lanes.has_head and c.place = 'line' and c.lane_id = lanes.lane_id and ${AHEAD_OF_INBOX}
    order by c.position
    limit $3::integer / (select count(*) from lanes)
    for update
  ) c on true
  order by lanes.lane_id, c.position`);

type Row = { readonly hasHead: boolean } & (WaitingCommand | { readonly laneId: string; readonly id: null });

/**
 * Takes the partition until the transaction ends, and gives its lanes with commands in line, from `fromLane` on,
 * sharing `size` commands equally between them. Gives nothing if another worker has the partition.
 */
export async function scanPartition(
  transaction: Queryable,
  partition: number,
  fromLane: string,
  size: number,
): Promise<ScannedLane[] | undefined> {
  const [, [lock], rows] = await Promise.all([
    transaction.query(USE_KEPT_PLANS),
    transaction.query<{ locked: boolean }>(LOCK, [partition]),
    transaction.query<Row>(SCAN, [fromLane, lastLaneOf(partition), size]),
  ]);
  if (!lock?.locked) return undefined;
  const lanes: ScannedLane[] = [];
  for (const row of rows) {
    if (lanes.at(-1)?.laneId !== row.laneId)
      lanes.push({ laneId: row.laneId, hasHead: row.hasHead, commands: [] });
    if (row.id !== null) lanes.at(-1)?.commands.push(row);
  }
  return lanes;
}
