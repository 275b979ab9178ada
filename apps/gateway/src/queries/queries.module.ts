import { Module } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import { QueriesController } from './queries.controller.js';
import { queryInBodyStrategy } from './query-in-body.js';
import { ReaderDirectory } from './reader-directory.js';
import { Readers } from './readers.js';

@Module({
  controllers: [QueriesController],
  providers: [Readers, ReaderDirectory],
  exports: [Readers, ReaderDirectory],
})
export class QueriesModule {
  constructor({ httpAdapter }: HttpAdapterHost<FastifyAdapter>) {
    httpAdapter.getInstance().addConstraintStrategy(queryInBodyStrategy);
  }
}
