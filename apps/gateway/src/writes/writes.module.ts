import { Module } from '@nestjs/common';
import { CommandsModule } from '../commands/commands.module.js';
import { EntityWriter } from './entity-writer.js';
import { WritesController } from './writes.controller.js';

@Module({ imports: [CommandsModule], controllers: [WritesController], providers: [EntityWriter] })
export class WritesModule {}
