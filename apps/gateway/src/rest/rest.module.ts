import { Module } from '@nestjs/common';
import { QueriesModule } from '../queries/queries.module.js';
import { WritesModule } from '../writes/writes.module.js';
import { RestReader } from './rest-reader.js';
import { RestWriter } from './rest-writer.js';
import { RestController } from './rest.controller.js';

@Module({
  imports: [QueriesModule, WritesModule],
  controllers: [RestController],
  providers: [RestReader, RestWriter],
})
export class RestModule {}
