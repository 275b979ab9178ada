import { Module } from '@nestjs/common';
import { QueryRunner } from './database/query-runner.js';
import { ReadsController } from './reads.controller.js';
import { Reader } from './reader.js';

@Module({ controllers: [ReadsController], providers: [Reader, QueryRunner] })
export class ReaderModule {}
