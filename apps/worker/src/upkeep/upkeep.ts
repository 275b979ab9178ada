import {
  Coalesced,
  endStalledTransactions,
  INBOX_CHANNEL,
  News,
  nudgeChannelOf,
  removeExpired,
  routeInbox,
  survey,
} from '#commands';
import { Listener } from '#database';
import type { Heartbeat } from '../attempts/heartbeat.js';
import type { WorkerContext } from '../worker-context.js';
import { Periodic } from './periodic.js';
import { reclaimExpired } from './reclaim.js';

const [SECOND, MINUTE] = [1000, 60_000];

/** What a worker does with no job to ask for it. */
export class Upkeep {
  private readonly tasks: readonly Periodic[];
  private readonly inbox: Coalesced;
  private readonly listener: Listener;
  private stopping = false;

  constructor(
    private readonly context: WorkerContext,
    databaseUrl: string,
    private readonly heartbeat: Heartbeat,
  ) {
    const { config, journal } = context;
    const { lease, sweepInterval } = config.worker;
    const retentionInterval = Math.min(MINUTE, Math.max(SECOND, config.retention / 10));
    this.tasks = [
      new Periodic(context, 'sweeping', sweepInterval, () => this.sweep()),
      new Periodic(context, 'ending stalled transactions', lease / 2, () =>
        endStalledTransactions(journal, lease / 2),
      ),
      new Periodic(context, 'removing old commands', retentionInterval, () => this.removeOldCommands()),
    ];
    this.inbox = new Coalesced(() =>
      this.routeSome().catch((error) => context.report(error, 'routing the inbox')),
    );
    this.listener = new Listener(databaseUrl, {
      [INBOX_CHANNEL]: () => this.inbox.request(),
      [nudgeChannelOf(heartbeat.workerId)]: (partition) => this.takeNudge(Number(partition)),
    });
  }

  async start(): Promise<void> {
    await this.listener.open();
    for (const task of this.tasks) void task.start();
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await Promise.all([this.listener.close(), ...this.tasks.map((task) => task.stop())]);
    await this.inbox.idle();
  }

  private takeNudge(partition: number): void {
    const news = new News();
    news.partitions.add(partition);
    this.context.journal.publish(news);
  }

  /** Finds the work whose job was lost, or never added. It needs only Postgres, so commands flow while Redis is away. */
  private async sweep(): Promise<void> {
    const { journal } = this.context;
    const found = await survey(journal);
    const news = new News();
    for (const partition of found.partitions) news.partitions.add(partition);
    for (const commandId of found.notices) news.poisoned.set(commandId, 0);
    news.attemptsDue = found.attemptsDue;
    journal.publish(news);

    if (found.inbox) this.inbox.request();
    if (found.leasesExpired && this.heartbeat.mayJudgeOthers) await reclaimExpired(this.context);
  }

  private async routeSome(): Promise<void> {
    const { context } = this;
    // A command may come in the transaction that made its table.
    await context.refreshModel();
    const more = await context.journal.change((transaction, news) =>
      routeInbox(transaction, context.definitions(), news),
    );
    if (more && !this.stopping) this.inbox.request();
  }

  private async removeOldCommands(): Promise<void> {
    const { journal, config } = this.context;
    let from: string | undefined;
    do {
      from = await journal.change((transaction) => removeExpired(transaction, config.retention, from));
    } while (from !== undefined && !this.stopping);
  }
}
