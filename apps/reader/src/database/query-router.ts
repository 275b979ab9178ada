import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import type { Counter } from 'prom-client';
import type { Config } from '#config';
import { Database } from '#database';
import { asDatabaseError, isOutage } from '#errors';
import type { Query, ReadRequest, ResultRow } from '#query';
import { CONFIG, Environment, Health, LOG, type Logger, Telemetry } from '#service';
import type { Cancellation } from '../cancellation.js';
import { QueryRunner } from './query-runner.js';
import { ReplicaWatch } from './replica-watch.js';

const NO_CACHE = /\bno-cache\b/i;
// It cancelled the query to replay a change, refused the login, or has not yet got a table that the model has.
const REPLICAS_DOING = /^(40|28|3[DF]|42)/;

/** Sends each query to the replica, if there is one that can answer it, and else to the primary. */
@Injectable()
export class QueryRouter implements OnModuleInit {
  private readonly primary: QueryRunner;
  private readonly replica: { readonly runner: QueryRunner; readonly watch: ReplicaWatch } | undefined;
  private readonly queries: Counter<'source'> | undefined;

  constructor(
    database: Database,
    { replicaUrl: url }: Environment,
    @Inject(CONFIG) { limits }: Config,
    @Inject(LOG) log: Logger,
    health: Health,
    { metrics }: Telemetry,
  ) {
    const runnerOn = (name: string, source: Database): QueryRunner => {
      const runner = new QueryRunner(source, limits, log);
      // Queries wait for their turn, not in the pool.
      metrics?.watchPool(name, source.pool, () => runner.queueLength);
      return runner;
    };
    this.queries = metrics?.counter('laneway_queries_total', 'Queries sent to Postgres.', ['source']);
    this.primary = runnerOn('main', database);
    if (url === undefined) return;
    const watch = new ReplicaWatch(url, log);
    const size = database.pool.options.max;
    this.replica = {
      watch,
      runner: runnerOn('replica', new Database({ url, name: 'laneway reader', size })),
    };
    health.add('replica', 'never', () => watch.isUp);
  }

  async onModuleInit(): Promise<void> {
    await this.replica?.watch.start();
  }

  async run(query: Query, request: ReadRequest, cancellation: Cancellation): Promise<ResultRow | undefined> {
    const { primary, replica } = this;
    if (replica?.watch.isUp && !needsPrimary(request)) {
      try {
        this.queries?.inc({ source: 'replica' });
        return await replica.runner.run(query, cancellation);
      } catch (error) {
        if (!isOutage(error) && !REPLICAS_DOING.test(asDatabaseError(error)?.code ?? '')) throw error;
      }
    }
    this.queries?.inc({ source: 'primary' });
    return primary.run(query, cancellation);
  }
}

/** An operator acts on what the journal holds now. */
function needsPrimary({ model, headers }: ReadRequest): boolean {
  return model === 'operator' || NO_CACHE.test(headers['cache-control'] ?? '');
}
