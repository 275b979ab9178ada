import type { Queryable } from '#database';
import type { Journal } from '../journal/journal.js';
import type { FinishedCommand, News } from '../journal/news.js';
import { appended, FINISHED, NEWS_COLUMNS } from '../lanes/conditions.js';
import { handOver } from '../lanes/hand-over.js';
import { lockPoisoned } from './lock-poisoned.js';
import type { Actor } from './replay.js';
import { lockSelection, type Selection } from './selection.js';

const DISCARD = `
  with chosen as materialized (select id as chosen_id, place from laneway.commands where id = any($1::uuid[]))
  update laneway.commands c
  set state = 'dropped', place = null, notice_due_at = null, ${FINISHED},
    actions = ${appended('actions', "jsonb_build_object('action', 'discard', 'by', $2::text)")}
  from chosen where c.id = chosen_id
  returning state, ${NEWS_COLUMNS}, c.lane_id as "laneId", chosen.place is not null as "blockedLane"`;

type Dropped = FinishedCommand & { readonly laneId: string; readonly blockedLane: boolean };

/** Drops a poisoned command for good. Its lane goes on. */
export function discard(journal: Journal, id: string, actor: Actor): Promise<void> {
  return journal.change(async (transaction, news) => {
    await lockPoisoned(transaction, id);
    await drop(transaction, [id], actor, news);
  });
}

/** Drops those of the selected commands that are still poisoned, all or none, and gives their ids. */
export function discardMany(journal: Journal, selection: Selection, actor: Actor): Promise<string[]> {
  return journal.change(async (transaction, news) => {
    const ids = await lockSelection(transaction, selection);
    await drop(transaction, ids, actor, news);
    return ids;
  });
}

async function drop(transaction: Queryable, ids: string[], actor: Actor, news: News): Promise<void> {
  for (const command of await transaction.query<Dropped>(DISCARD, [ids, actor.name])) {
    if (command.blockedLane) await handOver(transaction, command.laneId, news);
    news.finished.push(command);
  }
}
