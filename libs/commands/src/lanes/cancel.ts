import { LanewayError } from '#errors';
import { endRuns } from '../attempts/leases.js';
import type { Journal } from '../journal/journal.js';
import type { FinishedCommand } from '../journal/news.js';
import { FINISHED, NEWS_COLUMNS } from './conditions.js';
import { handOver } from './hand-over.js';

interface Found {
  readonly state: string;
  readonly place: string | null;
  readonly laneId: string;
  readonly run: string | null;
}

/** Cancels a command that is neither running nor finished. False if it is either. */
export function cancel(journal: Journal, id: string, by: string): Promise<boolean> {
  const reason = new LanewayError('Cancelled', `The command was cancelled by ${by}.`);
  return cancelIf(
    journal,
    id,
    reason,
    ({ state, run }) => run === null && ['queued', 'retrying'].includes(state),
  );
}

/**
 * Makes sure that a command will never take effect, even one that is running or poisoned. False if it has an
 * outcome that stands. A running attempt races this for the command's row, and rolls back if it comes second.
 */
export function withdraw(journal: Journal, id: string, reason: LanewayError): Promise<boolean> {
  return cancelIf(journal, id, reason, ({ state }) => ['queued', 'retrying', 'poisoned'].includes(state));
}

function cancelIf(
  journal: Journal,
  id: string,
  reason: LanewayError,
  allowed: (found: Found) => boolean,
): Promise<boolean> {
  return journal.change(async (transaction, news) => {
    const [found] = await transaction.query<Found>(
      `select state, place, lane_id as "laneId", run from laneway.commands where id = $1 for update`,
      [id],
    );
    if (!found || !allowed(found)) return false;

    const cancelled = await transaction.query<FinishedCommand>(
      `update laneway.commands
       set state = 'cancelled', place = null, error = $2, cause = null, notice_due_at = null, ${FINISHED}
       where id = $1 returning state, ${NEWS_COLUMNS}`,
      [id, JSON.stringify(reason.toRecord())],
    );
    if (found.run !== null) await endRuns(transaction, [found.run]);
    if (found.place === 'head') await handOver(transaction, found.laneId, news);
    news.finished.push(...cancelled);
    return true;
  });
}
