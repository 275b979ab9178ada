import { Module } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import { QueriesModule } from '../queries/queries.module.js';
import { WritesModule } from '../writes/writes.module.js';
import { isV2, XML_BODIES } from './root.js';
import { V2Controller } from './v2.controller.js';

@Module({ imports: [QueriesModule, WritesModule], controllers: [V2Controller] })
export class V2Module {
  constructor({ httpAdapter }: HttpAdapterHost<FastifyAdapter>) {
    const fastify = httpAdapter.getInstance();
    fastify.addHttpMethod('MERGE', { hasBody: true });
    fastify.addHook('onRoute', (route) => {
      if (isV2(route.url)) route.config = { ...route.config, textTypes: XML_BODIES };
    });
  }
}
