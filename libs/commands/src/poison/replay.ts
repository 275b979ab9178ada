import { type Json, stringifyJson } from '#json';
import type { Queryable } from '#database';
import type { Definitions } from '../command.js';
import { checkPayload } from '../intake/check-payload.js';
import { findType, unknownType } from '../intake/command-type.js';
import type { Journal } from '../journal/journal.js';
import type { News } from '../journal/news.js';
import { after, appended } from '../lanes/conditions.js';
import { partitionOf } from '../lanes/partitions.js';
import { lockPoisoned } from './lock-poisoned.js';
import { lockSelection, type Selection } from './selection.js';

/** Who acts on poison: an operator's `sub`, or `onPoison`. */
export interface Actor {
  readonly name: string;
  readonly automatic?: boolean;
}

export interface BulkReplay extends Selection {
  readonly perSecond?: number;
}

// One that blocks its lane is still the head, and so runs in its original position. One that was moved out
// joins the back, in the order that they had. The pace is kept in the journal, so it outlives any process.
const REPLAY = `
  with chosen as materialized (
    select id, case when place is null then nextval('laneway.positions') else position end as position,
      (row_number() over (order by position) - 1) * $2::float8 as delay
    from (select id, place, position from laneway.commands where id = any($1::uuid[]) order by position offset 0) ordered
  )
  update laneway.commands c
  set state = 'queued', place = coalesce(c.place, 'line'), position = chosen.position, batchable = false,
    due_at = ${after('chosen.delay')}, attempts_before_replay = c.attempts,
    replays = c.replays + 1, automatic_replays = case when $4 then c.automatic_replays + 1 else 0 end,
    actions = ${appended('c.actions', "jsonb_build_object('action', 'replay', 'by', $3::text)")},
    finished_at = null, outcome_xid = null, cause = null, notice_due_at = null
  from chosen where c.id = chosen.id
  returning c.lane_id as "laneId", c.place`;

const EDIT = `
  update laneway.commands
  set original_payload = coalesce(original_payload, payload), payload = $2, needs = null,
    actions = ${appended('actions', "jsonb_build_object('action', 'edit', 'by', $3::text)")}
  where id = $1`;

/**
 * Gives a poisoned command a fresh set of attempts, in its own lane even if its payload is edited.
 * Of two who replay it at once, the second is refused.
 */
export function replay(
  journal: Journal,
  definitions: Definitions,
  id: string,
  actor: Actor,
  payload?: Json,
): Promise<void> {
  return journal.change(async (transaction, news) => {
    const command = await lockPoisoned(transaction, id);
    if (payload !== undefined) {
      await checkEdit(definitions, command.type, payload);
      await transaction.query(EDIT, [id, stringifyJson(payload), actor.name]);
    }
    await requeue(transaction, [id], 0, actor, news);
  });
}

/** Replays the oldest `limit` of the chosen commands that are still poisoned, and gives their ids. */
export function replayMany(journal: Journal, request: BulkReplay, actor: Actor): Promise<string[]> {
  const { perSecond } = request;
  return journal.change(async (transaction, news) => {
    const replayed = await lockSelection(transaction, request);
    await requeue(transaction, replayed, perSecond ? 1000 / perSecond : 0, actor, news);
    return replayed;
  });
}

/** An edit is taken as it stands: a reference in it is not followed. */
async function checkEdit(definitions: Definitions, name: string, payload: Json): Promise<void> {
  const type = findType(definitions, name);
  if (!type) throw unknownType(name);
  await checkPayload(type, payload);
}

async function requeue(
  transaction: Queryable,
  ids: readonly string[],
  interval: number,
  actor: Actor,
  news: News,
): Promise<void> {
  const values = [ids, interval, actor.name, actor.automatic ?? false];
  for (const { laneId, place } of await transaction.query<{ laneId: string; place: string }>(
    REPLAY,
    values,
  )) {
    if (place === 'head') news.attemptsDue = true;
    else news.partitions.add(partitionOf(laneId));
  }
}
