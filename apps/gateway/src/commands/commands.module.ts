import { Module } from '@nestjs/common';
import { Dispatcher, Journal, Queues } from '#commands';
import { Database } from '#database';
import { Environment, failureReporter, LOG, type Logger, Shutdown } from '#service';
import { CommandService } from './command-service.js';
import { CommandsController } from './commands.controller.js';
import { EventStreams } from './event-streams.js';
import { OutcomeWatcher } from './outcome-watcher.js';

const JOURNAL_CONNECTIONS = 5;

function openQueues(environment: Environment, log: Logger): Queues {
  const report = failureReporter(log);
  return new Queues(environment, (error) => report(error, 'using the queues'));
}

function openJournal(
  environment: Environment,
  queues: Queues,
  database: Database,
  shutdown: Shutdown,
): Journal {
  const dispatcher = new Dispatcher(queues, database);
  shutdown.on('connections', () => dispatcher.flush());
  return new Journal(environment.databaseUrl, JOURNAL_CONNECTIONS, (news) => dispatcher.publish(news));
}

@Module({
  controllers: [CommandsController],
  providers: [
    // `Database` is there only once Postgres is, and BullMQ's Postgres backend does not recover from a failed start.
    { provide: Queues, inject: [Environment, LOG, Database], useFactory: openQueues },
    { provide: Journal, inject: [Environment, Queues, Database, Shutdown], useFactory: openJournal },
    CommandService,
    EventStreams,
    OutcomeWatcher,
  ],
  exports: [CommandService, Journal, Queues],
})
export class CommandsModule {}
