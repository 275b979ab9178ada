import { endRuns, expiredAttempts, policyFor, settle, type Verdict } from '#commands';
import { LanewayError } from '#errors';
import type { WorkerContext } from '../worker-context.js';

const WORKER_LOST: Verdict = {
  kind: 'failed',
  error: new LanewayError(
    'WorkerLost',
    'The worker died or froze while it was running this command.',
  ).toRecord(),
};

/**
 * Takes over from a worker that fell silent. Any of the commands that it ran may have killed it, so each becomes a
 * suspect, uncharged. A worker runs one suspect at a time, and so a second death is charged to the right one.
 */
export async function reclaimExpired({ journal, config, log }: WorkerContext): Promise<void> {
  const expired = await expiredAttempts(journal);
  await endRuns(
    journal,
    expired.map(({ run }) => run),
  );
  for (const attempt of expired) {
    const verdict: Verdict = attempt.suspect ? WORKER_LOST : { kind: 'setback', cause: 'workerDied' };
    const policy = policyFor(config, attempt.type);
    const taken = await journal.change((transaction, news) =>
      settle(transaction, attempt, verdict, policy, news),
    );
    if (taken)
      log.warn({ commandId: attempt.id, type: attempt.type }, 'Took a command over from a silent worker');
  }
}
