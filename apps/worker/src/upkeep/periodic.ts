import { Coalesced } from '#commands';
import type { WorkerContext } from '../worker-context.js';

/** Background work that is done at intervals, and sooner on request. Its failures are logged. */
export class Periodic {
  private readonly runs: Coalesced;
  private timer: NodeJS.Timeout | undefined;
  private stopped = false;

  constructor(
    context: WorkerContext,
    doing: string,
    private readonly interval: number,
    task: () => Promise<void>,
  ) {
    this.runs = new Coalesced(() => task().catch((error) => context.report(error, doing)));
  }

  /** Resolves after the first run. */
  start(): Promise<void> {
    this.timer = setInterval(() => this.request(), this.interval);
    this.request();
    return this.runs.idle();
  }

  request(): void {
    if (!this.stopped) this.runs.request();
  }

  stop(): Promise<void> {
    this.stopped = true;
    clearInterval(this.timer);
    return this.runs.idle();
  }
}
