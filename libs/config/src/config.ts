import type { DataSourceOptions } from 'typeorm';
import { z } from 'zod';
import { authOptions } from './auth-options.js';
import {
  type CommandDefinition,
  commandDefinition,
  type PoisonHook,
  retryShape,
} from './command-definition.js';
import { limits } from './limits.js';
import { allowedHosts, cors, trustProxy } from './network-options.js';
import { callback, duration, positiveInteger, timeout } from './quantities.js';
import { setOptions } from './set-options.js';

function typeOrmList<List>(): z.ZodCustom<List, List> {
  return z.custom<List>((value) => typeof value === 'object' && value !== null, {
    error: 'expected a list, as TypeORM takes it',
  });
}

const retry = z.strictObject({
  receiveRetryCount: retryShape.receiveRetryCount.default(3),
  maxRetryCycles: retryShape.maxRetryCycles.default(2),
  retryCycleDelay: retryShape.retryCycleDelay.prefault('10s'),
  receiveErrorHandling: retryShape.receiveErrorHandling.default('fault'),
});

const worker = z.strictObject({
  /** Handlers that one worker runs at once. Each takes a connection while it runs. */
  concurrency: positiveInteger.default(10),
  /** How long a worker may be silent before others take its commands over. */
  lease: timeout.prefault('8s'),
  /** How often a worker looks for work that no job announced. */
  sweepInterval: timeout.prefault('1s'),
  /** How long running handlers may go on after `SIGTERM`, before they are handed back. */
  shutdownGrace: duration.prefault('5s'),
});

const errorLog = z.strictObject({
  /** Distinct errors kept, of the services and of browsers each. The longest unseen go first. */
  maxEntries: positiveInteger.default(10_000),
  /** How long an entry is kept after its last occurrence. */
  retention: duration.prefault('30d'),
  /** The largest body that `POST /errors` takes. */
  reportBytes: positiveInteger.default(32 * 1024),
  /** Reports that one caller may send to `POST /errors`. 0 turns the route off. */
  reportsPerMinute: z.int().min(0).default(60),
});

export const configSchema = z.strictObject({
  retry: retry.prefault({}),
  commands: z.record(z.string().min(1), commandDefinition).default({}),
  onPoison: callback<PoisonHook>().optional(),
  /** How long a finished command, and its idempotency key, is kept. */
  retention: duration.prefault('7d'),
  worker: worker.prefault({}),
  auth: authOptions.optional(),
  cors: cors.optional(),
  /** Whether OData v2 answers `$callback` with a script, which a page of any site can read. */
  jsonp: z.boolean().default(false),
  /** A folder of static files, from the config file's own, that the gateway serves to anyone at `/app/`. */
  pages: z.string().min(1).optional(),
  allowedHosts,
  trustProxy,
  errorLog: errorLog.prefault({}),
  schemas: z.array(z.string().min(1)).min(1).default(['public']),
  sets: z.record(z.string(), setOptions).default({}),
  entities: typeOrmList<DataSourceOptions['entities']>().optional(),
  migrations: typeOrmList<DataSourceOptions['migrations']>().optional(),
  limits: limits.prefault({}),
});

/** What a config file exports. Every key is optional. */
export type ConfigFile = Omit<z.input<typeof configSchema>, 'commands'> & {
  readonly commands?: Readonly<Record<string, CommandDefinition>>;
};

/** A checked config, with its defaults filled in and its durations in milliseconds. */
export type Config = z.output<typeof configSchema>;
