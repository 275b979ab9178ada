import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Dispatcher, type Definitions, type Jobs, Journal, type News, PARTITIONS, Queues } from '#commands';
import type { Config } from '#config';
import { Database } from '#database';
import { ModelSource } from '#model';
import {
  CommandTelemetry,
  CONFIG,
  Environment,
  failureReporter,
  Health,
  LOG,
  type Logger,
  Shutdown,
  Telemetry,
} from '#service';
import { AttemptTelemetry } from './attempts/attempt-telemetry.js';
import { Runner } from './attempts/runner.js';
import { PartitionDrainer } from './batches/partition-drainer.js';
import { Turns } from './batches/turns.js';
import { poolOf } from './data-source.js';
import { callOnPoison } from './poison/call-on-poison.js';
import { Upkeep } from './upkeep/upkeep.js';
import type { WorkerContext } from './worker-context.js';

const JOURNAL_CONNECTIONS = 6;
const HOOKS_AT_ONCE = 4;
// A job that ends lets the next one for its partition go to any worker, which then shares a long backlog.
const LONGEST_JOB = 500;

/** Takes jobs from BullMQ and passes each to the part that does the work. */
@Injectable()
export class Worker implements OnApplicationBootstrap {
  private readonly queues: Queues;
  private readonly context: WorkerContext;
  private readonly drainers: readonly PartitionDrainer[];
  private readonly runner: Runner;
  private readonly upkeep: Upkeep;
  private readonly commands: CommandTelemetry;

  constructor(
    environment: Environment,
    @Inject(CONFIG) config: Config,
    @Inject(LOG) log: Logger,
    database: Database,
    models: ModelSource,
    dataSource: DataSource,
    shutdown: Shutdown,
    health: Health,
    telemetry: Telemetry,
  ) {
    const report = failureReporter(log);
    const definitions = (): Definitions => ({ config, model: models.current });
    const connections = environment.journalPoolSize ?? JOURNAL_CONNECTIONS;
    this.commands = new CommandTelemetry(telemetry, log, definitions);
    this.queues = new Queues(environment, (error) => report(error, 'using the queues'));
    this.context = {
      config,
      log,
      report,
      definitions,
      attempts: new AttemptTelemetry(telemetry, this.commands),
      journal: new Journal(environment.databaseUrl, connections, (news) => this.publish(news)),
      dispatcher: new Dispatcher(this.queues, database),
      refreshModel: () => models.refresh(),
    };
    // Batches take half the connections, so leases are renewed however busy the worker is.
    const turns = new Turns(Math.floor(connections / 2));
    this.drainers = PARTITIONS.map((partition) => new PartitionDrainer(this.context, partition, turns));
    this.runner = new Runner(this.context, dataSource);
    this.upkeep = new Upkeep(this.context, environment.directDatabaseUrl, this.runner.heartbeat);
    if (environment.redisUrl !== undefined) health.add('redis', 'never', () => this.queues.reachable);
    telemetry.metrics?.watchPool('journal', this.context.journal.database.pool);
    telemetry.metrics?.watchPool('handlers', poolOf(dataSource));
    shutdown.on('intake', () => this.stop());
    shutdown.on('connections', () => this.context.dispatcher.flush());
  }

  async onApplicationBootstrap(): Promise<void> {
    await this.runner.heartbeat.start();
    this.queues.consume('lanes', PARTITIONS.length + 1, (job) => this.process(job));
    this.queues.consume('poison', HOOKS_AT_ONCE, ({ commandId }) => callOnPoison(this.context, commandId));
    await this.upkeep.start();
  }

  private async process({ partition }: Jobs['lanes']): Promise<void> {
    if (partition === undefined) return this.runner.wake();
    await Promise.race([this.drainers[partition]?.drain(), sleep(LONGEST_JOB)]);
  }

  /** A worker goes on with the work that it makes, with no job between. One that is stopping passes it on. */
  private publish(news: News): void {
    const { dispatcher } = this.context;
    this.commands.record(news.finished);
    if (this.runner.stopping) return dispatcher.publish(news);
    dispatcher.publishOutcomes(news);
    for (const partition of news.partitions) void this.drainers[partition]?.drain();
    if (news.attemptsDue) void this.runner.wake();
  }

  private async stop(): Promise<void> {
    const stopped = [
      this.runner.stop(),
      this.upkeep.stop(),
      ...this.drainers.map((drainer) => drainer.stop()),
    ];
    const grace = sleep(this.context.config.worker.shutdownGrace);
    await Promise.all([...stopped, Promise.race([this.queues.stopConsuming(), grace])]);
  }
}
