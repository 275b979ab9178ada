import type { Queryable } from '#database';
import type { FinishedCommand, News } from '../journal/news.js';
import { PARTITIONS } from '../lanes/partitions.js';
import { announceOutcomes } from '../outcomes/announce.js';
import { Coalesced } from './coalesced.js';
import type { Jobs, Queues } from './queues.js';
import { Unhurried } from './unhurried.js';

const FORGOTTEN = { removeOnComplete: true, removeOnFail: true };
const KEPT_FOR_BULL_BOARD = { removeOnComplete: 1000, removeOnFail: 1000 };
// A pass costs as much as dozens of its commands. Those that nobody waits for are left to gather, and so are their outcomes.
const [GATHERING_TIME, LONGEST_GATHERING_TIME] = [100, 300];
const ANNOUNCING_TIME = 25;
// What a request waits at most, where its nudge went to a worker that is gone.
const BACKING_TIME = 250;

/** Turns the journal's news into jobs for workers and notifications for gateways. Bursts fold into few of each. */
export class Dispatcher {
  private readonly partitions: readonly Coalesced[];
  private readonly unhurried: readonly Unhurried[];
  private readonly backing: readonly Unhurried[];
  private readonly attempts: Coalesced;
  private readonly announcer: Coalesced;
  private readonly unhurriedAnnouncer = new Unhurried(ANNOUNCING_TIME, ANNOUNCING_TIME, () =>
    this.announcer.request(),
  );
  private readonly unannounced: string[] = [];

  constructor(
    private readonly queues: Queues,
    database: Queryable,
  ) {
    this.partitions = PARTITIONS.map((partition) => this.waker(`partition-${partition}`, { partition }));
    const paced = (interval: number, longest: number): Unhurried[] =>
      this.partitions.map((waker) => new Unhurried(interval, longest, () => waker.request()));
    this.unhurried = paced(GATHERING_TIME, LONGEST_GATHERING_TIME);
    this.backing = paced(BACKING_TIME, BACKING_TIME);
    this.attempts = this.waker('attempts', {});
    // A gateway that misses a notification finds the outcome by its periodic check.
    this.announcer = new Coalesced(() =>
      announceOutcomes(database, this.unannounced.splice(0)).catch(() => undefined),
    );
  }

  publish(news: News): void {
    this.publishOutcomes(news);
    for (const partition of news.partitions) this.partitions[partition]?.request();
    for (const partition of news.unhurriedPartitions) this.unhurried[partition]?.request();
    for (const partition of news.nudgedPartitions) this.backing[partition]?.request();
    if (news.attemptsDue) this.attempts.request();
  }

  /** For a worker, which goes on with the work that it made and needs no job to tell it. */
  publishOutcomes({ finished, isAnnounced, poisoned }: News): void {
    if (!isAnnounced) this.announce(finished);
    for (const [commandId, delay] of poisoned) void this.noticePoison(commandId, delay);
  }

  /** A delayed job, so that a retry cycle starts on time on whichever worker is alive then. */
  scheduleAttempts(delay: number): Promise<void> {
    return this.queues.add('lanes', 'attempts', {}, { ...FORGOTTEN, delay });
  }

  noticePoison(commandId: string, delay: number): Promise<void> {
    const deduplication = { id: commandId, keepLastIfActive: true };
    return this.queues.add(
      'poison',
      'poisoned',
      { commandId },
      { ...KEPT_FOR_BULL_BOARD, deduplication, delay },
    );
  }

  async flush(): Promise<void> {
    for (const waker of [...this.unhurried, ...this.backing, this.unhurriedAnnouncer]) waker.flush();
    await Promise.all([...this.partitions, this.attempts, this.announcer].map((task) => task.idle()));
  }

  private announce(finished: readonly FinishedCommand[]): void {
    for (const { id } of finished) this.unannounced.push(id);
    if (finished.some(({ awaited }) => awaited)) this.announcer.request();
    else if (finished.length > 0) this.unhurriedAnnouncer.request();
  }

  /** At most one such job runs and one waits, however many gateways ask. */
  private waker(name: string, data: Jobs['lanes']): Coalesced {
    const options = { ...FORGOTTEN, deduplication: { id: name, keepLastIfActive: true } };
    return new Coalesced(() => this.queues.add('lanes', name, data, options));
  }
}
