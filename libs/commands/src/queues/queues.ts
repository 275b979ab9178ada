import {
  type BackendFactory,
  createPostgresBackend,
  DEFAULT_SCHEMA,
  type IQueueBackend,
  type JobsOptions,
  Queue,
  runMigrations,
  Worker,
} from 'bullmq';
import { Redis } from 'ioredis';
import pg from 'pg';
import { connectionOptions, type Database } from '#database';

/** A job only says where there is work. The journal says what the work is, so a lost or doubled job harms nothing. */
export interface Jobs {
  /** A partition has commands in line, or, with none named, some lane's head has an attempt due. */
  readonly lanes: { readonly partition?: number };
  readonly poison: { readonly commandId: string };
}

export interface QueueAddresses {
  /** BullMQ listens and sets its search path, so it needs sessions of its own. */
  readonly directDatabaseUrl: string;
  /** With none, BullMQ runs on Postgres. */
  readonly redisUrl: string | undefined;
}

interface Backend {
  readonly producer: Redis | pg.Pool;
  readonly consumer: Redis | pg.Pool;
  readonly factory?: BackendFactory<IQueueBackend, unknown>;
  close(): Promise<void>;
}

// Short, so that the job of a worker that died soon passes to another.
const STALLED_AFTER = 5000;

/** Laneway's one door to BullMQ, on either of its backends. */
export class Queues {
  readonly queues: { readonly [Name in keyof Jobs]: Queue };
  private readonly backend: Backend;
  private readonly workers: Worker[] = [];

  constructor(
    { directDatabaseUrl, redisUrl }: QueueAddresses,
    private readonly onError: (error: Error) => void,
  ) {
    this.backend = redisUrl === undefined ? onPostgres(directDatabaseUrl) : onRedis(redisUrl);
    const open = (name: keyof Jobs): Queue => {
      const options = { connection: this.backend.producer as Redis, streams: { events: { maxLen: 100 } } };
      return new Queue(name, options, this.backend.factory as undefined).on('error', onError);
    };
    this.queues = { lanes: open('lanes'), poison: open('poison') };
  }

  /** False while Redis is away. */
  get reachable(): boolean {
    const { producer } = this.backend;
    return !(producer instanceof Redis) || producer.status === 'ready';
  }

  /** Never fails and never waits for Redis to return: the sweep finds the work of a job that was not added. */
  async add<Name extends keyof Jobs>(
    queue: Name,
    name: string,
    data: Jobs[Name],
    options: JobsOptions,
  ): Promise<void> {
    if (!this.reachable) return;
    await this.queues[queue].add(name, data, options).catch(this.onError);
  }

  consume<Name extends keyof Jobs>(
    queue: Name,
    concurrency: number,
    process: (data: Jobs[Name]) => Promise<void>,
  ): void {
    const options = {
      connection: this.backend.consumer as Redis,
      concurrency,
      lockDuration: STALLED_AFTER,
      stalledInterval: STALLED_AFTER,
      runRetryDelay: 1000,
    };
    const worker = new Worker(
      queue,
      (job) => process(job.data as Jobs[Name]),
      options,
      this.backend.factory as undefined,
    );
    this.workers.push(worker.on('error', this.onError));
  }

  /** Lets running jobs end, and takes no more. */
  async stopConsuming(): Promise<void> {
    await Promise.allSettled(this.workers.splice(0).map((worker) => worker.close(!this.reachable)));
  }

  async close(): Promise<void> {
    await this.stopConsuming();
    await Promise.allSettled(Object.values(this.queues).map((queue) => queue.close()));
    await this.backend.close();
  }
}

function onRedis(url: string): Backend {
  const retryStrategy = (tries: number): number => Math.min(tries * 100, 1000);
  const producer = new Redis(url, { retryStrategy, maxRetriesPerRequest: 1, commandTimeout: STALLED_AFTER });
  const consumer = new Redis(url, { retryStrategy, maxRetriesPerRequest: null, lazyConnect: true });
  return {
    producer,
    consumer,
    close: () => Promise.resolve([producer, consumer].forEach((client) => client.disconnect())),
  };
}

function onPostgres(url: string): Backend {
  // Jobs are only hints, so their commits need not wait for the disk. Each consumer keeps one connection to listen.
  const options = `-c search_path=${DEFAULT_SCHEMA} -c synchronous_commit=off`;
  const pool = new pg.Pool({ ...connectionOptions(url, 'laneway queues'), options, max: 4 });
  pool.on('error', () => undefined);
  pool.on('connect', (client) => client.on('error', () => undefined));
  return {
    producer: pool,
    consumer: pool,
    factory: createPostgresBackend as Backend['factory'],
    close: () => pool.end(),
  };
}

/** Creates or upgrades the tables of BullMQ's Postgres backend. */
export async function migrateQueues(database: Database): Promise<void> {
  const client = await database.pool.connect();
  try {
    await runMigrations(client);
  } finally {
    client.release();
  }
}
