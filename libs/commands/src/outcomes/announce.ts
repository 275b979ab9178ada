import { type GatheredTransaction, prepared, type Queryable } from '#database';

/** Carries the ids of commands that have reached an outcome, with commas between. */
export const OUTCOME_CHANNEL = 'laneway_outcomes';

// A notification holds less than 8,000 bytes.
const IDS_PER_NOTIFICATION = 200;

const NOTIFY = prepared(`select pg_notify('${OUTCOME_CHANNEL}', ids) from unnest($1::text[]) as ids`);

/**
 * Tells every gateway of outcomes that are committed. It is not part of their transactions, because Postgres
 * commits transactions that notify one at a time.
 */
export async function announceOutcomes(database: Queryable, ids: readonly string[]): Promise<void> {
  if (ids.length > 0) await database.query(NOTIFY, [notificationsOf(ids)]);
}

/** The same, with no round trip of its own. */
export function announceAfterCommit(transaction: GatheredTransaction, ids: readonly string[]): void {
  transaction.afterCommit(NOTIFY, [notificationsOf(ids)]);
}

function notificationsOf(ids: readonly string[]): string[] {
  const notifications: string[] = [];
  for (let start = 0; start < ids.length; start += IDS_PER_NOTIFICATION) {
    notifications.push(ids.slice(start, start + IDS_PER_NOTIFICATION).join(','));
  }
  return notifications;
}
