import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module.js';
import { BullBoard } from './bull-board.js';
import { PauseController } from './pause.controller.js';
import { PoisonController } from './poison.controller.js';

@Module({
  imports: [CommandsModule],
  controllers: [PoisonController, PauseController],
  providers: [BullBoard],
})
export class OperatorModule {}
