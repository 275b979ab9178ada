import { prepared, type Queryable } from '#database';
import { EVERYTHING_PAUSED, LANE_PAUSED } from '../lanes/conditions.js';

export interface OldestCommand {
  readonly id: string;
  readonly type: string;
  readonly lane: string | null;
  readonly acceptedAt: Date;
}

/** The state of the whole journal at one instant, whichever process asks. */
export interface Figures {
  /** By the database's clock, like every other time here. */
  readonly at: Date;
  /** Commands that have no outcome yet, those that are running included. */
  readonly backlog: number;
  /** The part of the backlog that more workers could help with: not held, paused or waiting for a retry. */
  readonly runnable: number;
  /** The part of the backlog behind a command that is retrying or poisoned. */
  readonly held: number;
  readonly retrying: number;
  readonly oldest: OldestCommand | null;
  readonly poisoned: number;
  /** Lanes that a poisoned command holds. */
  readonly blockedLanes: number;
  readonly pausedLanes: number;
  readonly haltedLanes: number;
  readonly workers: number;
  /** Whether everything is paused. */
  readonly paused: boolean;
}

const BEHIND_HEAD = `place in ('line', 'aside')`;
const WAITING = `place in ('inbox', 'line', 'aside')`;

// Every part is led by a partial index, so finished commands cost nothing. The rows of a long backlog are read
// only while some lane is paused: otherwise its index entries are enough.
const FIGURES = prepared(`
  with heads as materialized (
    select c.lane_id, c.lane, c.state, c.position, c.due_at > now() as delayed, ${LANE_PAUSED} as paused,
      case when c.state = 'queued' then 0 else (
        select count(*) from laneway.commands where ${BEHIND_HEAD} and lane_id = c.lane_id
      ) end as held
    from laneway.commands c where c.place = 'head'
  ),
  waiting as (select count(*) from laneway.commands where ${WAITING}),
  paused as (
    select count(*) from laneway.commands c
    where exists (select from laneway.pauses where lane is not null) and ${BEHIND_HEAD} and ${LANE_PAUSED}
  ),
  first as (
    (select place, lane_id, position from laneway.commands where ${WAITING} order by position limit 1)
    union all
    select 'head', lane_id, position from heads where state <> 'poisoned'
    order by position limit 1
  ),
  oldest as (
    select c.id, c.type, c.lane, c.accepted_at from first join laneway.commands c using (place, lane_id, position)
  ),
  totals as (
    select
      count(*) filter (where state <> 'poisoned') as unfinished,
      count(*) filter (where state <> 'poisoned' and delayed is not true and not paused) as due,
      count(*) filter (where state = 'retrying') as retrying,
      count(*) filter (where state = 'poisoned' and lane is not null) as blocked,
      coalesce(sum(held), 0) as held,
      coalesce(sum(held) filter (where not paused), 0) as held_unpaused
    from heads
  )
  select now() as at,
    (waiting.count + unfinished)::integer as backlog,
    case when ${EVERYTHING_PAUSED} then 0 else waiting.count - paused.count - held_unpaused + due end::integer as runnable,
    held::integer, retrying::integer,
    (select count(*)::integer from laneway.commands where state = 'poisoned') as poisoned,
    blocked::integer as "blockedLanes",
    (select count(*)::integer from laneway.pauses where lane is not null) as "pausedLanes",
    (select count(*)::integer from laneway.halted_lanes) as "haltedLanes",
    (select count(*)::integer from laneway.workers where alive_until > now()) as workers,
    ${EVERYTHING_PAUSED} as paused,
    oldest.id, oldest.type, oldest.lane, oldest.accepted_at as "acceptedAt"
  from waiting cross join paused cross join totals left join oldest on true`);

type Row = Omit<Figures, 'oldest'> & Omit<OldestCommand, 'id'> & { readonly id: string | null };

/** Give it a `Journal`, which holds the planner to the indexes. Whoever asks often asks through `Paced`. */
export async function readFigures(journal: Queryable): Promise<Figures> {
  const [{ id, type, lane, acceptedAt, ...figures }] = (await journal.query(FIGURES)) as [Row];
  return { ...figures, oldest: id === null ? null : { id, type, lane, acceptedAt } };
}
