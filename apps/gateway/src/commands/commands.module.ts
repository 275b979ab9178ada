import { Module } from '@nestjs/common';
import { Dispatcher, Journal, Queues } from '#commands';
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
import { CommandService } from './command-service.js';
import { CommandsController } from './commands.controller.js';
import { EventStreams } from './event-streams.js';
import { JournalMetrics } from './journal-metrics.js';
import { OutcomeWatcher } from './outcome-watcher.js';

const JOURNAL_CONNECTIONS = 5;

function openQueues(environment: Environment, log: Logger, health: Health): Queues {
  const report = failureReporter(log);
  const queues = new Queues(environment, (error) => report(error, 'using the queues'));
  if (environment.redisUrl !== undefined) health.add('redis', 'never', () => queues.reachable);
  return queues;
}

function observeCommands(
  telemetry: Telemetry,
  log: Logger,
  config: Config,
  models: ModelSource,
): CommandTelemetry {
  return new CommandTelemetry(telemetry, log, () => ({ config, model: models.current }));
}

function openJournal(
  environment: Environment,
  queues: Queues,
  database: Database,
  shutdown: Shutdown,
  telemetry: CommandTelemetry,
): Journal {
  const dispatcher = new Dispatcher(queues, database);
  shutdown.on('connections', () => dispatcher.flush());
  return new Journal(environment.databaseUrl, environment.journalPoolSize ?? JOURNAL_CONNECTIONS, (news) => {
    dispatcher.publish(news);
    telemetry.record(news.finished);
  });
}

@Module({
  controllers: [CommandsController],
  providers: [
    // `Database` is there only once Postgres is, and BullMQ's Postgres backend does not recover from a failed start.
    { provide: Queues, inject: [Environment, LOG, Health, Database], useFactory: openQueues },
    {
      provide: Journal,
      inject: [Environment, Queues, Database, Shutdown, CommandTelemetry],
      useFactory: openJournal,
    },
    { provide: CommandTelemetry, inject: [Telemetry, LOG, CONFIG, ModelSource], useFactory: observeCommands },
    CommandService,
    EventStreams,
    JournalMetrics,
    OutcomeWatcher,
  ],
  exports: [CommandService, Journal, Queues],
})
export class CommandsModule {}
