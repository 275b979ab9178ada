import type { Journal } from '../journal/journal.js';
import { PARTITIONS } from './partitions.js';

/** With no lane, everything. With no owner, the shared lane of that name and every caller's own. */
export interface PauseScope {
  readonly lane: string | null;
  readonly owner: string | null;
}

export interface PauseState {
  readonly paused: boolean;
  readonly pausedBy: string | null;
  readonly pausedAt: Date | null;
}

const IN_SCOPE = `lane is not distinct from $1::text and ($2::text is null or lane_owner = $2)`;

/** Commands that are running finish. No other starts, and new ones are still accepted. */
export async function pause(journal: Journal, { lane, owner }: PauseScope, operator: string): Promise<void> {
  await journal.query(
    `insert into laneway.pauses (lane, lane_owner, paused_by) values ($1, $2, $3) on conflict do nothing`,
    [lane, owner, operator],
  );
}

/** Ends a pause. For a lane, it ends a halt too. */
export function resume(journal: Journal, { lane, owner }: PauseScope): Promise<void> {
  return journal.change(async (transaction, news) => {
    await transaction.query(`delete from laneway.pauses where ${IN_SCOPE}`, [lane, owner]);
    await transaction.query(`delete from laneway.halted_lanes where ${IN_SCOPE}`, [lane, owner]);
    for (const partition of PARTITIONS) news.partitions.add(partition);
    news.attemptsDue = true;
  });
}

export async function pauseState(journal: Journal, { lane, owner }: PauseScope): Promise<PauseState> {
  const [state] = await journal.query<PauseState>(
    `select true as paused, paused_by as "pausedBy", paused_at as "pausedAt" from laneway.pauses
     where lane is not distinct from $1::text and (lane_owner is null or lane_owner = $2)`,
    [lane, owner],
  );
  return state ?? { paused: false, pausedBy: null, pausedAt: null };
}
