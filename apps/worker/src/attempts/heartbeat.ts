import { randomUUID } from 'node:crypto';
import { renewLeases, signOff } from '#commands';
import { Periodic } from '../upkeep/periodic.js';
import type { WorkerContext } from '../worker-context.js';
import type { Run } from './run.js';

const BEATS_PER_LEASE = 4;

/** Keeps a worker's leases, and gives up the runs that it has lost. */
export class Heartbeat {
  readonly workerId = randomUUID();
  private readonly beats: Periodic;
  private lastBeat = -Infinity;
  private inTouchSince = Infinity;

  constructor(
    private readonly context: WorkerContext,
    private readonly running: () => readonly Run[],
  ) {
    this.beats = new Periodic(context, 'renewing leases', context.config.worker.lease / BEATS_PER_LEASE, () =>
      this.beat(),
    );
  }

  /** Whether the database has answered lately. */
  get inTouch(): boolean {
    return performance.now() - this.lastBeat < this.context.config.worker.lease;
  }

  /** False just after an outage, when every lease may have run out and live workers need a moment to renew theirs. */
  get mayJudgeOthers(): boolean {
    const now = performance.now();
    return now - this.lastBeat <= this.context.config.worker.lease / 2 && now >= this.inTouchSince;
  }

  start(): Promise<void> {
    return this.beats.start();
  }

  async stop(): Promise<void> {
    await this.beats.stop();
    await signOff(this.context.journal, this.workerId).catch((error) =>
      this.context.report(error, 'signing off'),
    );
  }

  private async beat(): Promise<void> {
    const { config, journal } = this.context;
    const { lease } = config.worker;
    const runs = this.running();
    const heartbeat = {
      workerId: this.workerId,
      types: Object.keys(config.commands),
      lease,
      running: runs.map(({ command }) => command),
    };
    const owned = await renewLeases(journal, heartbeat);

    const now = performance.now();
    if (this.lastBeat === -Infinity) this.inTouchSince = now;
    else if (now - this.lastBeat > lease / 2) this.inTouchSince = now + lease / 2;
    this.lastBeat = now;
    for (const run of runs)
      if (!owned.has(run.command.run)) run.giveUp('The command is no longer this worker’s.');
  }
}
