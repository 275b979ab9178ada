// SQL conditions that several of the journal's statements share. In each, `c` is a row of `laneway.commands`.

export const EVERYTHING_PAUSED = `exists (select from laneway.pauses where lane is null)`;

export const LANE_PAUSED = `exists (
  select from laneway.pauses p
  where p.lane = c.lane and (p.lane_owner is null or p.lane_owner = c.lane_owner)
)`;

export const LANE_HALTED = `exists (select from laneway.halted_lanes h where h.lane_id = c.lane_id)`;

export const IN_INBOX = `c.place = 'inbox' and c.lane_id = '00000000-0000-0000-0000-000000000000'`;

/** A command in the inbox may belong to any lane, so no later command may start until it is routed. */
export const AHEAD_OF_INBOX = `c.position < coalesce(
  (select min(c.position) from laneway.commands c where ${IN_INBOX}),
  9223372036854775807
)`;

export const SOME_WORKER_KNOWS_TYPE = `exists (
  select from laneway.workers w where w.alive_until > now() and c.type = any(w.types)
)`;

/** The assignments that go with every outcome. The transaction's id is what event streams follow. */
export const FINISHED = `
  finished_at = clock_timestamp(), outcome_xid = pg_current_xact_id(),
  due_at = null, run = null, lease_until = null`;

/** Which command it is, whence it came and how long ago. With `state`, they make a `FinishedCommand`. */
export const NEWS_COLUMNS = `
  id, type, request_id as "requestId", traceparent, awaited,
  date_part('epoch', clock_timestamp() - accepted_at) as seconds`;

/** A time that many milliseconds from now. */
export function after(milliseconds: string): string {
  return `clock_timestamp() + ${milliseconds}::float8 * interval '1 millisecond'`;
}

/** A `jsonb` list with one more entry. The oldest go, so that endless replays cannot grow a row for ever. */
export function appended(list: string, entry: string): string {
  return `(case when jsonb_array_length(${list}) >= 200 then ${list} - 0 else coalesce(${list}, '[]') end)
    || jsonb_build_array(${entry} || jsonb_build_object(
      'at', to_char(clock_timestamp() at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')
    ))`;
}
