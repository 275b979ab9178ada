import { prepared, type PreparedSql } from '#database';

// $1 is the limit of a lane. $2 to $17 are arrays with an element for each command, and $18 to $20 for each
// submission. No row of any lane is locked, so an append never waits for a running command.

const REFUSED = `
  -- Counting is slow, and only a lane whose first position lies a limit's length back can be full.
  -- Without its offset, the look-up could be planned as one pass over all that waits.
  crowded as materialized (
    select distinct lane_id from (select unnest($3::uuid[]) as lane_id) arriving
    where cardinality($3) > $1::bigint or exists (
      select from laneway.commands c
      where c.place in ('line', 'aside') and c.lane_id = arriving.lane_id
        and c.position <= (select last_value + cardinality($3) - $1 from laneway.positions)
      offset 0
    )
  ),
  closing (lane_id, reason, room) as materialized (
    select lane_id, 'halted', 0 from laneway.halted_lanes where lane_id = any($3)
    union all
    select lane_id, 'full', $1 - (
      select count(*) from laneway.commands c where c.place in ('line', 'aside') and c.lane_id = crowded.lane_id
    ) from crowded
  ),
  refused as materialized (
    select distinct on (1) ($2::integer[])[number] as submission, reason, ($4::text[])[number] as lane
    from closing, unnest(array_positions($3, lane_id)) with ordinality as in_lane (number, nth)
    where room < cardinality($3) and nth > room and ($4::text[])[number] is not null
    order by 1, reason desc, number
  )`;

const REFUSED_OR_REPEATED = `
  keyed as materialized (
    select * from unnest($18::uuid[], $19::uuid[], $20::text[]) with ordinality as given (key, fingerprint, ids, submission)
    where key is not null and submission not in (select submission from refused)
  ),
  -- In key order, so that two gateways with the same keys cannot deadlock.
  fresh as (
    insert into laneway.requests (key, fingerprint, command_ids)
    select key, fingerprint, ids::uuid[] from keyed order by key, submission
    on conflict do nothing
    returning command_ids[1] as first_id
  ),
  rejected as materialized (
    select * from refused
    union all
    select submission::integer, 'keyTaken', null from keyed where (ids::uuid[])[1] not in (select first_id from fresh)
  )`;

export const APPEND = appendUnless('refused', [REFUSED], 'null');
export const APPEND_WITH_KEYS = appendUnless('rejected', [REFUSED, REFUSED_OR_REPEATED], '$18[submission]');

/** In a select list the arrays are read side by side, in order. In `from`, each would be copied first. */
function appendUnless(rejected: string, checks: readonly string[], requestKey: string): PreparedSql {
  return prepared(`
    with ${checks.join(',')},
    inserted as (
      insert into laneway.commands (
        lane_id, lane, lane_owner, id, type, payload, caller, owner, built_in, batchable, halts, needs,
        request_id, traceparent, awaited, request_key, place, accepted_at
      )
      select lane_id, lane, lane_owner, id, type, payload::json, caller::json, owner, built_in, batchable, halts,
        needs::uuid[], request_id, traceparent, awaited, ${requestKey}, 'line', statement_timestamp()
      from (
        select unnest($2), unnest($3), unnest($4), unnest($5::text[]), unnest($6::uuid[]), unnest($7::text[]),
          unnest($8::text[]), unnest($9::text[]), unnest($10::text[]), unnest($11::boolean[]), unnest($12::boolean[]),
          unnest($13::boolean[]), unnest($14::text[]), unnest($15::text[]), unnest($16::text[]), unnest($17::boolean[])
      ) as given (
        submission, lane_id, lane, lane_owner, id, type, payload, caller, owner, built_in, batchable, halts, needs,
        request_id, traceparent, awaited
      )
      where submission not in (select submission from ${rejected})
    )
    select statement_timestamp() as "acceptedAt", (select json_agg(r) from ${rejected} r) as rejections`);
}
