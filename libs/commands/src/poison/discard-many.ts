import type { Journal } from '../journal/journal.js';
import type { FinishedCommand } from '../journal/news.js';
import { appended, FINISHED, NEWS_COLUMNS } from '../lanes/conditions.js';
import { handOver } from '../lanes/hand-over.js';
import type { Actor } from './replay.js';
import { lockSelection, type Selection } from './selection.js';

const DISCARD = `
  with chosen as materialized (select id as chosen_id, place from laneway.commands where id = any($1::uuid[]))
  update laneway.commands c
  set state = 'dropped', place = null, notice_due_at = null, ${FINISHED},
    actions = ${appended('actions', "jsonb_build_object('action', 'discard', 'by', $2::text)")}
  from chosen where c.id = chosen_id
  returning state, ${NEWS_COLUMNS}, c.lane_id as "laneId", chosen.place is not null as "blockedLane"`;

/** Drops the selected commands for good, all or none, and gives their ids. Their lanes go on. */
export function discardMany(journal: Journal, selection: Selection, actor: Actor): Promise<string[]> {
  return journal.change(async (transaction, news) => {
    const ids = await lockSelection(transaction, selection);
    const dropped = await transaction.query<FinishedCommand & { laneId: string; blockedLane: boolean }>(
      DISCARD,
      [ids, actor.name],
    );
    for (const { laneId, blockedLane } of dropped) if (blockedLane) await handOver(transaction, laneId, news);
    for (const command of dropped) news.finished.push(command);
    return ids;
  });
}
