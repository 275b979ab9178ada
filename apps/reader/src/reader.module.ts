import { Module } from '@nestjs/common';
import { QueryRouter } from './database/query-router.js';
import { ReadsController } from './reads.controller.js';
import { Reader } from './reader.js';

@Module({ controllers: [ReadsController], providers: [Reader, QueryRouter] })
export class ReaderModule {}
