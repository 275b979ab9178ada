import type { Journal } from '../journal/journal.js';
import { appended, FINISHED } from '../lanes/conditions.js';
import { handOver } from '../lanes/hand-over.js';
import { lockPoisoned } from './lock-poisoned.js';
import type { Actor } from './replay.js';

const DISCARD = `
  update laneway.commands
  set state = 'dropped', place = null, notice_due_at = null, ${FINISHED},
    actions = ${appended('actions', "jsonb_build_object('action', 'discard', 'by', $2::text)")}
  where id = $1`;

/** Drops a poisoned command for good. Its lane goes on. */
export function discard(journal: Journal, id: string, actor: Actor): Promise<void> {
  return journal.change(async (transaction, news) => {
    const { laneId, blocksLane } = await lockPoisoned(transaction, id);
    await transaction.query(DISCARD, [id, actor.name]);
    if (blocksLane) await handOver(transaction, laneId, news);
    news.outcomes.push(id);
  });
}
