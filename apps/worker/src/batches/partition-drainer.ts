import { setTimeout as sleep } from 'node:timers/promises';
import { firstLaneOf } from '#commands';
import { isOutage } from '#errors';

import type { WorkerContext } from '../worker-context.js';
import { pass, type PassReport } from './pass.js';
import type { Turns } from './turns.js';

const USUAL_BATCH = 512;
// For a backlog of small commands. Of large ones, so many would take too much memory.
const LARGEST_BATCH = 1024;
const SMALLEST_BATCH = 64;
const PAUSE_WHEN_CONTENDED = 10;

/** Goes round one partition's lanes, pass after pass, until none has anything in line that could start. */
export class PartitionDrainer {
  private draining: Promise<void> | undefined;
  private wanted = false;
  private stopping = false;
  private size = USUAL_BATCH;
  private batching = true;

  /** `turns` shares a few connections fairly among all partitions. */
  constructor(
    private readonly context: WorkerContext,
    private readonly partition: number,
    private readonly turns: Turns,
  ) {}

  /** Resolves when the partition is drained. Never fails. */
  drain(): Promise<void> {
    this.wanted = true;
    this.draining ??= Promise.resolve().then(() => this.goRound());
    return this.draining;
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await this.draining;
  }

  private async goRound(): Promise<void> {
    const firstLane = firstLaneOf(this.partition);
    let fromLane: string | undefined;
    try {
      while (!this.stopping && (this.wanted || fromLane !== undefined)) {
        const report = await this.turns.take(() => {
          // A round that starts now sees all that was asked for so far.
          if (fromLane === undefined) this.wanted = false;
          return this.passFrom(fromLane ?? firstLane);
        });
        fromLane = report.nextLane;
        this.wanted ||= report.more || report.contended;
        if (report.contended) await sleep(PAUSE_WHEN_CONTENDED);
      }
    } catch (error) {
      this.context.report(error, 'draining a partition');
    }
    this.draining = undefined;
  }

  private async passFrom(fromLane: string): Promise<PassReport> {
    const { context, partition, size, batching } = this;
    try {
      const report = await context.journal.change((transaction, news) =>
        pass(transaction, context.definitions(), { partition, fromLane, size, batching }, news),
      );
      // The scan locks all that it takes, so it should take little more than a batch gets through.
      const most = report.isDense ? LARGEST_BATCH : USUAL_BATCH;
      this.size = Math.min(most, Math.max(SMALLEST_BATCH, 2 * (report.fitted ?? size)));
      this.batching = true;
      return report;
    } catch (error) {
      // A batch that fails as a whole, as at its commit, might do so for ever. Its commands run on their own.
      this.batching = false;
      if (isOutage(error) || !batching) throw error;
      context.log.warn({ err: error, partition }, 'A batch failed as a whole');
      return { nextLane: fromLane, more: true, contended: false };
    }
  }
}
