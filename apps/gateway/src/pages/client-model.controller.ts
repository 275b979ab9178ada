import { Controller, Get, Header, Inject, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Config } from '#config';
import { ModelSource } from '#model';
import { mayAccess } from '#query';
import { CONFIG } from '#service';
import { clientModel } from './client-model.js';

@Controller()
export class ClientModelController {
  constructor(
    private readonly models: ModelSource,
    @Inject(CONFIG) private readonly config: Config,
  ) {}

  /** Of the sets that the caller may read, as `$metadata` is. */
  @Get('client/model')
  @Header('Cache-Control', 'private, no-cache')
  model(@Req() { caller }: FastifyRequest): object[] {
    const sets = [...this.models.current.sets.values()];
    return clientModel(sets.filter((set) => mayAccess(this.config, set, 'read', caller)));
  }
}
