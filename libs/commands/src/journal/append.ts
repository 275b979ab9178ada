import { prepared, type Queryable } from '#database';
import { LanewayError } from '#errors';
import type { NewCommand, Trace } from '../command.js';
import type { Idempotency } from '../intake/idempotency.js';
import { laneHalted } from '../lanes/halt.js';

/** Commands that are accepted together or not at all. */
export interface Submission {
  readonly commands: readonly NewCommand[];
  readonly idempotency?: Idempotency;
  readonly trace?: Trace;
  /** Whether its request waits for the outcome. */
  readonly isAwaited?: boolean;
}

/** `keyTaken` is a submission whose idempotency key an earlier one has. */
export type AppendResult =
  | { readonly kind: 'accepted'; readonly acceptedAt: Date }
  | { readonly kind: 'refused'; readonly error: LanewayError }
  | { readonly kind: 'keyTaken' };

// It locks no row of any lane, so an append never waits for a running command.
const APPEND = prepared(`
  with incoming as materialized (
    select *, row_number() over (partition by lane_id order by ordinality) as nth_in_lane
    from unnest(
      $1::integer[], $2::uuid[], $3::text[], $4::text[], $5::text[], $6::text[], $7::boolean[], $8::boolean[],
      $9::text[], $10::uuid[], $11::text[], $12::text[], $13::boolean[], $17::text[], $18::text[], $19::boolean[]
    ) with ordinality as given (
      submission, id, type, payload, caller, owner, built_in, batchable, needs, lane_id, lane, lane_owner, halts,
      request_id, traceparent, awaited
    )
  ),
  -- Counting is slow, and only a lane whose first position lies a limit's length back can be full.
  crowded as materialized (
    select lane_id, (
      select count(*) from laneway.commands c where c.place in ('line', 'aside') and c.lane_id = arriving.lane_id
    ) as waiting
    from (select lane_id, count(*) from incoming where lane is not null group by lane_id) arriving
    where arriving.count > $20::bigint or exists (
      select from laneway.commands c
      where c.place in ('line', 'aside') and c.lane_id = arriving.lane_id
        and c.position <= (select last_value from laneway.positions) + arriving.count - $20::bigint
    )
  ),
  refused as materialized (
    select submission, lane, true as halted from incoming c
    where lane_owner is not null and exists (select from laneway.halted_lanes h where h.lane_id = c.lane_id)
    union all
    select submission, lane, false from crowded join incoming using (lane_id)
    where waiting + nth_in_lane > $20::bigint
  ),
  submissions as materialized (
    select * from unnest($14::uuid[], $15::uuid[], $16::text[]) with ordinality as given (key, fingerprint, ids, number)
    where number not in (select submission from refused)
  ),
  -- In key order, so that two gateways with the same keys cannot deadlock.
  keyed as (
    insert into laneway.requests (key, fingerprint, command_ids)
    select key, fingerprint, ids::uuid[] from submissions where key is not null order by key, number
    on conflict do nothing
    returning command_ids[1] as first_id
  ),
  accepted as materialized (
    select number from submissions where key is null or (ids::uuid[])[1] in (select first_id from keyed)
  ),
  inserted as (
    insert into laneway.commands (
      id, type, payload, caller, owner, built_in, batchable, needs, lane_id, lane, lane_owner, halts,
      request_id, traceparent, awaited, request_key, place, accepted_at
    )
    select id, type, payload::json, caller::json, owner, built_in, batchable, needs::uuid[], lane_id, lane,
      lane_owner, halts, request_id, traceparent, awaited, ($14::uuid[])[submission], 'line', statement_timestamp()
    from incoming where (submission in (select number from accepted)) is true
    order by ordinality
  )
  select statement_timestamp() as "acceptedAt", array(select number::integer from accepted) as accepted,
    (select coalesce(json_agg(first), '[]') from (select distinct on (submission) * from refused) first) as refused`);

interface Row {
  readonly acceptedAt: Date;
  readonly accepted: number[];
  readonly refused: string;
}

interface Refusal {
  readonly submission: number;
  readonly lane: string;
  readonly halted: boolean;
}

/** Appends many submissions in one statement, in the order given, and says how each fared. */
export async function append(
  journal: Queryable,
  submissions: readonly Submission[],
  waitingPerLane: number,
): Promise<AppendResult[]> {
  const [row] = (await journal.query(APPEND, [...columnsOf(submissions), waitingPerLane])) as [Row];
  const results = submissions.map((): AppendResult => ({ kind: 'keyTaken' }));
  for (const number of row.accepted) results[number - 1] = { kind: 'accepted', acceptedAt: row.acceptedAt };
  for (const { submission, lane, halted } of JSON.parse(row.refused) as Refusal[]) {
    results[submission - 1] = {
      kind: 'refused',
      error: halted ? laneHalted(lane) : laneFull(lane, waitingPerLane),
    };
  }
  return results;
}

function columnsOf(submissions: readonly Submission[]): unknown[][] {
  const commands: NewCommand[] = [];
  const senders: Submission[] = [];
  const numbers: number[] = [];
  for (const [index, submission] of submissions.entries()) {
    for (const command of submission.commands) {
      commands.push(command);
      senders.push(submission);
      numbers.push(index + 1);
    }
  }
  const column = (name: keyof NewCommand): unknown[] => commands.map((command) => command[name]);
  return [
    numbers,
    ...(['id', 'type', 'payload', 'caller', 'owner', 'builtIn', 'batchable'] as const).map(column),
    commands.map(({ needs }) => (needs.length > 0 ? uuidList(needs) : null)),
    ...(['laneId', 'lane', 'laneOwner', 'halts'] as const).map(column),
    submissions.map(({ idempotency }) => idempotency?.key),
    submissions.map(({ idempotency }) => idempotency?.fingerprint),
    submissions.map(({ idempotency, commands }) => idempotency && uuidList(commands.map(({ id }) => id))),
    senders.map(({ trace }) => trace?.requestId),
    senders.map(({ trace }) => trace?.traceparent),
    senders.map(({ isAwaited }) => isAwaited ?? false),
  ];
}

function uuidList(ids: readonly string[]): string {
  return `{${ids.join(',')}}`;
}

function laneFull(lane: string, limit: number): LanewayError {
  const message = `The lane '${lane}' would have more than ${limit} commands waiting (limits.waitingPerLane).`;
  return new LanewayError('LaneFull', message, { target: 'lane' });
}
