import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module.js';
import { QueriesModule } from '../queries/queries.module.js';
import { BatchRunner } from './batch/batch-runner.js';
import { EntityWriter } from './entity-writer.js';
import { WriteAnswers } from './write-answers.js';
import { WriteOutcomes } from './write-outcomes.js';
import { WritesController } from './writes.controller.js';

@Module({
  imports: [CommandsModule, QueriesModule],
  controllers: [WritesController],
  providers: [BatchRunner, EntityWriter, WriteAnswers, WriteOutcomes],
  exports: [BatchRunner, EntityWriter],
})
export class WritesModule {}
