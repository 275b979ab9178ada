import { setTimeout as sleep } from 'node:timers/promises';
import type { DataSource } from 'typeorm';
import {
  claim,
  type ClaimedCommand,
  Coalesced,
  patienceForUnknownType,
  policyFor,
  settle,
  type Verdict,
} from '#commands';
import { isOutage } from '#errors';
import type { WorkerContext } from '../worker-context.js';
import { Heartbeat } from './heartbeat.js';
import { Run } from './run.js';

const PAUSE_WHILE_DATABASE_IS_AWAY = 250;
// Two readings of one due time differ by the round trip.
const SAME_MOMENT = 20;

/** Claims the heads that are due, as many as this worker has slots for, and sees each attempt through. */
export class Runner {
  readonly heartbeat: Heartbeat;
  private readonly runs = new Map<Run, Promise<void>>();
  private readonly claims = new Coalesced(() =>
    this.fillSlots().catch((error) => this.context.report(error, 'claiming commands')),
  );
  private scheduledAt = 0;
  stopping = false;

  constructor(
    private readonly context: WorkerContext,
    private readonly dataSource: DataSource,
  ) {
    this.heartbeat = new Heartbeat(context, () => [...this.runs.keys()]);
  }

  /** Looks for due attempts, and resolves when it has started those that it has slots for. */
  wake(): Promise<void> {
    this.claims.request();
    return this.claims.idle();
  }

  /** Gives running attempts a while to finish, then hands the rest back uncharged. */
  async stop(): Promise<void> {
    this.stopping = true;
    await this.claims.idle();
    const handBack = (): void => this.runs.forEach((_, run) => run.giveUp('The worker is shutting down.'));
    const grace = setTimeout(handBack, this.context.config.worker.shutdownGrace);
    await Promise.all(this.runs.values());
    clearTimeout(grace);
    await this.heartbeat.stop();
  }

  private async fillSlots(): Promise<void> {
    const { config, journal } = this.context;
    const most = config.worker.concurrency - this.runs.size;
    if (this.stopping || most === 0) return;

    const { commands: claimed, nextDue } = await claim(journal, {
      most,
      types: Object.keys(config.commands),
      takesSuspect: ![...this.runs.keys()].some(({ command }) => command.suspect),
      lease: config.worker.lease,
      patience: patienceForUnknownType(config.retry),
    });
    for (const command of claimed) this.start(command);
    // Further suspects were passed over, and may have crowded out others that are due.
    if (claimed.some(({ suspect }) => suspect)) this.claims.request();
    if (nextDue !== undefined) this.schedule(nextDue);
  }

  private schedule(delay: number): void {
    const at = performance.now() + delay;
    if (this.scheduledAt > performance.now() && Math.abs(at - this.scheduledAt) < SAME_MOMENT) return;
    this.scheduledAt = at;
    void this.context.dispatcher.scheduleAttempts(delay);
  }

  private start(command: ClaimedCommand): void {
    const run = new Run(this.context, this.dataSource, command, () => this.heartbeat.inTouch);
    const ended = run
      .execute()
      .then((verdict) => verdict && this.record(command, verdict))
      .catch((error) => this.context.report(error, 'recording an attempt'))
      .finally(() => {
        this.runs.delete(run);
        this.claims.request();
      });
    this.runs.set(run, ended);
  }

  /** Waits out an outage, since a lease that ran out would be taken for this worker's death. */
  private async record(command: ClaimedCommand, verdict: Verdict): Promise<void> {
    const { config, journal } = this.context;
    const policy = policyFor(config, command.type);
    for (;;) {
      try {
        await journal.change((transaction, news) => settle(transaction, command, verdict, policy, news));
        return;
      } catch (error) {
        if (!isOutage(error) || this.stopping) throw error;
        await sleep(PAUSE_WHILE_DATABASE_IS_AWAY);
      }
    }
  }
}
