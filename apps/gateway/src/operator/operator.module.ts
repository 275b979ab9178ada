import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module.js';
import { QueriesModule } from '../queries/queries.module.js';
import { ActivityRecorder } from './activity-recorder.js';
import { BullBoard } from './bull-board.js';
import { LanesController } from './lanes.controller.js';
import { PoisonController } from './poison.controller.js';
import { StatusController } from './status.controller.js';

@Module({
  imports: [CommandsModule, QueriesModule],
  controllers: [PoisonController, LanesController, StatusController],
  providers: [BullBoard, ActivityRecorder],
})
export class OperatorModule {}
