import { type GatheredTransaction, prepared } from '#database';
import type { News } from '../journal/news.js';
import { FINISHED } from '../lanes/conditions.js';
import type { WaitingCommand } from '../lanes/scan.js';
import { announceAfterCommit } from '../outcomes/announce.js';

const RECORD = prepared(`
  update laneway.commands c
  set state = 'applied', place = null, attempts = c.attempts + 1, result = applied.result::json, error = null,
    ${FINISHED}
  from unnest($1::uuid[], $2::text[]) as applied (id, result)
  where c.id = applied.id`);

export interface Batch {
  /** What the scan found, and has locked. */
  readonly scanned: readonly WaitingCommand[];
  /** The result of each of them that was applied, as JSON text. */
  readonly results: ReadonlyMap<string, string>;
  /** The seconds since the scan. */
  readonly took: number;
}

/** Marks a batch's commands applied. */
export async function recordBatch(
  transaction: GatheredTransaction,
  { scanned, results, took }: Batch,
  news: News,
): Promise<void> {
  if (results.size === 0) return;
  news.isAnnounced = scanned.some(({ id, awaited }) => awaited && results.has(id));
  if (news.isAnnounced) announceAfterCommit(transaction, [...results.keys()]);
  await transaction.query(RECORD, [[...results.keys()], [...results.values()]]);
  for (const { id, type, requestId, traceparent, awaited, seconds } of scanned) {
    if (!results.has(id)) continue;
    news.finished.push({
      id,
      type,
      state: 'applied',
      requestId,
      traceparent,
      awaited,
      seconds: seconds + took,
    });
  }
}
