import type { Outcome, Trace } from '../command.js';

export interface FinishedCommand extends Trace {
  readonly id: string;
  readonly type: string;
  readonly state: Outcome;
  readonly awaited: boolean;
  /** Since it was accepted. */
  readonly seconds: number;
}

/**
 * What a transaction changed that others should hear of once it commits.
 * News only hastens things: whatever is lost on the way, a periodic check finds in the journal.
 */
export class News {
  readonly finished: FinishedCommand[] = [];
  /** Whether the gateways were told of `finished` with the commit. */
  isAnnounced = false;
  /** Partitions with commands in line. */
  readonly partitions = new Set<number>();
  /** The same, where no request waits for those commands. */
  readonly unhurriedPartitions = new Set<number>();
  /** The same, where a request waits and a worker was nudged with the commit. */
  readonly nudgedPartitions = new Set<number>();
  /** Commands that were poisoned, each with the milliseconds until `onPoison` should hear of it. */
  readonly poisoned = new Map<string, number>();
  /** Whether some lane's head has, or may have, an attempt coming. */
  attemptsDue = false;
}
