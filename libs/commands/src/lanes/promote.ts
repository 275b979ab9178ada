import { prepared, type Queryable } from '#database';
import type { News } from '../journal/news.js';

const PROMOTE = prepared(`
  update laneway.commands set place = 'head', due_at = coalesce(due_at, now()) where id = any($1::uuid[])`);

/** Makes each command the head of its lane, to run on its own. The caller holds their partition. */
export async function promote(transaction: Queryable, ids: readonly string[], news: News): Promise<void> {
  if (ids.length === 0) return;
  await transaction.query(PROMOTE, [ids]);
  news.attemptsDue = true;
}
