import { Inject, Injectable } from '@nestjs/common';
import { type Config, isAdmin } from '#config';
import { Database } from '#database';
import { asDatabaseError, LanewayError } from '#errors';
import { type Model, ModelSource, readOperatorModel } from '#model';
import { denied, QueryEngine, type ReadRequest, type ReadResponse } from '#query';
import { CONFIG } from '#service';
import type { Cancellation } from './cancellation.js';
import { QueryRouter } from './database/query-router.js';

/** Answers reads from the current model. */
@Injectable()
export class Reader {
  private readonly engine: QueryEngine;
  private operatorModel: Model | undefined;

  constructor(
    private readonly models: ModelSource,
    private readonly database: Database,
    private readonly router: QueryRouter,
    @Inject(CONFIG) config: Config,
  ) {
    this.engine = new QueryEngine(config);
  }

  async read(request: ReadRequest, cancellation: Cancellation): Promise<ReadResponse> {
    const readFrom = (model: Model): Promise<ReadResponse> =>
      this.engine.read(model, request, (query) => this.router.run(query, request, cancellation));

    if (request.model === 'operator') {
      if (!isAdmin(request.caller)) throw denied(request.caller, 'This needs the role admin.');
      return readFrom((this.operatorModel ??= await readOperatorModel(this.database)));
    }

    const model = this.models.current;
    try {
      return await readFrom(model);
    } catch (error) {
      const fresh = suggestsNewSchema(error) ? await this.models.refresh().catch(() => model) : model;
      if (fresh === model) throw error;
      return readFrom(fresh);
    }
  }
}

function suggestsNewSchema(error: unknown): boolean {
  if (error instanceof LanewayError) return error.code === 'UnknownSet' || error.code === 'UnknownProperty';
  return asDatabaseError(error)?.code?.startsWith('42') ?? false;
}
