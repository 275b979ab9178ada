import { prepared, type Queryable } from '#database';
import type { News } from '../journal/news.js';
import { FINISHED } from '../lanes/conditions.js';

const RECORD = prepared(`
  update laneway.commands c
  set state = 'applied', place = null, attempts = c.attempts + 1, result = applied.result::json, error = null,
    ${FINISHED}
  from unnest($1::uuid[], $2::text[]) as applied (id, result)
  where c.id = applied.id`);

/** Marks a batch's commands applied, given each one's result as JSON text. The scan has them locked. */
export async function recordBatch(
  transaction: Queryable,
  results: ReadonlyMap<string, string>,
  news: News,
): Promise<void> {
  if (results.size === 0) return;
  await transaction.query(RECORD, [[...results.keys()], [...results.values()]]);
  news.outcomes.push(...results.keys());
}
