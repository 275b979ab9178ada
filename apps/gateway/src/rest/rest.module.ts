import { Module } from '@nestjs/common';
import { QueriesModule } from '../queries/queries.module.js';
import { RestReader } from './rest-reader.js';
import { RestController } from './rest.controller.js';

@Module({ imports: [QueriesModule], controllers: [RestController], providers: [RestReader] })
export class RestModule {}
