import { prepared, type Queryable } from '#database';
import type { Trace } from '../command.js';
import {
  after,
  EVERYTHING_PAUSED,
  LANE_HALTED,
  LANE_PAUSED,
  SOME_WORKER_KNOWS_TYPE,
} from '../lanes/conditions.js';

/** A command with an attempt under way, as far as settling it needs to know. */
export interface Attempt {
  readonly id: string;
  readonly run: string;
  readonly type: string;
  readonly laneId: string;
  readonly lane: string | null;
  readonly halts: boolean;
  /** This one included. */
  readonly attempts: number;
  readonly attemptsBeforeReplay: number;
  readonly automaticReplays: number;
  readonly setbacks: number;
  readonly mishaps: number;
  readonly suspect: boolean;
}

export interface ClaimedCommand extends Attempt, Trace {
  readonly payload: string;
  readonly caller: string;
  readonly builtIn: boolean;
  readonly needs: string[] | null;
  readonly laneHalted: boolean;
}

export const ATTEMPT_COLUMNS = `
  c.id, c.run, c.type, c.lane_id as "laneId", c.lane, c.halts, c.attempts,
  c.attempts_before_replay as "attemptsBeforeReplay", c.automatic_replays as "automaticReplays",
  c.setbacks, c.mishaps, c.suspect`;

export const CLAIMED_COLUMNS = `${ATTEMPT_COLUMNS}, c.payload, c.caller, c.built_in as "builtIn", c.needs,
  c.request_id as "requestId", c.traceparent, ${LANE_HALTED} as "laneHalted"`;

/** A worker that has room for an attempt. */
export interface Claimant {
  /** The types that it has handlers for. */
  readonly types: readonly string[];
  readonly lease: number;
}

export interface ClaimRequest extends Claimant {
  readonly most: number;
  /** Two suspects never run on one worker, so that its death can be laid at the right door. */
  readonly takesSuspect: boolean;
  /** How long a command must have been due before a worker that does not know its type takes it. */
  readonly patience: number;
}

// Whoever had a head locked, such as an operator whose replay came second, may leave it as it is and wake nobody.
const DELAY_AFTER_SKIPPING = 100;

const CLAIMABLE = `
  c.place = 'head' and c.due_at <= now() and ($3 or not c.suspect)
  and not ${EVERYTHING_PAUSED} and not ${LANE_PAUSED}
  and (c.built_in or c.type = any($2::text[]) or (c.due_at < ${after('-$5')} and not ${SOME_WORKER_KNOWS_TYPE}))`;

const CLAIM = prepared(`
  with due as materialized (
    select c.id, c.suspect from laneway.commands c where ${CLAIMABLE}
    order by c.due_at limit $1
    for update skip locked
  ),
  claimed as (
    update laneway.commands c
    set run = gen_random_uuid(), lease_until = ${after('$4')}, due_at = null, attempts = c.attempts + 1
    where c.id = any(array(
      (select id from due where not suspect) union all (select id from due where suspect limit 1)
    ))
    returning ${CLAIMED_COLUMNS}
  )
  select claimed.*, next.delay as "nextDue" from (
    select least(
      ceil(extract(epoch from min(due_at) - now()) * 1000)::float8,
      case when (select count(*) from due) < $1 then (
        select ${DELAY_AFTER_SKIPPING} from laneway.commands c
        where ${CLAIMABLE} and c.id <> all(array(select id from due)) order by c.due_at limit 1
      ) end
    ) as delay
    from laneway.commands where place = 'head' and due_at > now()
  ) next left join claimed on true`);

export interface Claim {
  readonly commands: readonly ClaimedCommand[];
  /** The milliseconds until it is worth claiming again. It is read in the same instant, so that none falls between. */
  readonly nextDue: number | undefined;
}

type Row = (ClaimedCommand | { readonly id: null }) & { readonly nextDue: number | null };

/** Takes heads that are due. The attempt is counted first, so a command that kills its worker still becomes poison. */
export async function claim(journal: Queryable, request: ClaimRequest): Promise<Claim> {
  const { most, types, takesSuspect, lease, patience } = request;
  const rows = await journal.query<Row>(CLAIM, [most, types, takesSuspect, lease, patience]);
  return { commands: rows.filter((row) => row.id !== null), nextDue: rows[0]?.nextDue ?? undefined };
}
