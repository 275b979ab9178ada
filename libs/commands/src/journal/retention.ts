import type { Queryable } from '#database';

const BATCH = 1000;

// Ids begin with the time of their making, so the primary key leads to the old commands.
const REMOVE_COMMANDS = `
  with looked_at as materialized (
    select id, state, finished_at from laneway.commands
    where id > $2 and id < (
      lpad(to_hex(greatest(0, extract(epoch from now()) * 1000 - $1::float8)::bigint), 12, '0') || repeat('0', 20)
    )::uuid
    order by id limit ${BATCH}
  ),
  expired as materialized (
    select c.id from laneway.commands c
    where c.id = any(array(select id from looked_at))
      and c.state in ('applied', 'rejected', 'dropped', 'cancelled')
      and extract(epoch from now() - c.finished_at) * 1000 > $1::float8
      and c.id not in (
        select unnest(needs) from laneway.commands
        where needs is not null and state in ('queued', 'retrying', 'poisoned')
      )
    for update skip locked
  ),
  removed as (
    delete from laneway.commands where id = any(array(select id from expired)) returning request_key
  )
  select (select count(*)::integer from looked_at) as "lookedAt",
    (select id from looked_at order by id desc limit 1) as last,
    array(select distinct request_key from removed where request_key is not null) as keys`;

const REMOVE_KEYS = `
  delete from laneway.requests r
  where key = any($1::uuid[]) and not exists (select from laneway.commands c where c.id = any(r.command_ids))`;

const REMOVE_HALTS = `
  delete from laneway.halted_lanes h
  where not exists (select from laneway.commands c where c.id = h.command_id)`;

const BEFORE_ANY_ID = '00000000-0000-0000-0000-000000000000';

interface Removal {
  readonly lookedAt: number;
  readonly last: string;
  readonly keys: string[];
}

/**
 * Removes one small batch of the commands that finished more than `retention` milliseconds ago, with their
 * idempotency keys. Poison stays, as does all that still waits and any result that it refers to.
 * Gives where to go on from, or nothing at the end.
 */
export async function removeExpired(
  transaction: Queryable,
  retention: number,
  from: string = BEFORE_ANY_ID,
): Promise<string | undefined> {
  // One worker at a time, or two could each leave a key to the other.
  const [lock] = await transaction.query<{ held: boolean }>(
    `select pg_try_advisory_xact_lock(1279348293, -1) as held`,
  );
  if (!lock?.held) return undefined;

  const [removal] = (await transaction.query(REMOVE_COMMANDS, [retention, from])) as [Removal];
  if (removal.keys.length > 0) await transaction.query(REMOVE_KEYS, [removal.keys]);
  if (removal.lookedAt === BATCH) return removal.last;
  await transaction.query(REMOVE_HALTS);
  return undefined;
}
