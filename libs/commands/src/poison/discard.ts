import type { Journal } from '../journal/journal.js';
import type { FinishedCommand } from '../journal/news.js';
import { appended, FINISHED, NEWS_COLUMNS } from '../lanes/conditions.js';
import { handOver } from '../lanes/hand-over.js';
import { lockPoisoned } from './lock-poisoned.js';
import type { Actor } from './replay.js';

const DISCARD = `
  update laneway.commands
  set state = 'dropped', place = null, notice_due_at = null, ${FINISHED},
    actions = ${appended('actions', "jsonb_build_object('action', 'discard', 'by', $2::text)")}
  where id = $1 returning state, ${NEWS_COLUMNS}`;

/** Drops a poisoned command for good. Its lane goes on. */
export function discard(journal: Journal, id: string, actor: Actor): Promise<void> {
  return journal.change(async (transaction, news) => {
    const { laneId, blocksLane } = await lockPoisoned(transaction, id);
    const dropped = await transaction.query<FinishedCommand>(DISCARD, [id, actor.name]);
    if (blocksLane) await handOver(transaction, laneId, news);
    news.finished.push(...dropped);
  });
}
