import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import type { Logger } from '#service';
import type { Window } from './local-counter.js';

const PATIENCE = 250;
/** How long Redis is left alone after it has failed, so that a frozen one does not slow every request. */
const REST = 1000;

const COUNT = `
  local requests = redis.call('incr', KEYS[1])
  redis.call('pexpire', KEYS[1], ARGV[1], 'nx')
  return { requests, redis.call('pttl', KEYS[1]) }`;

/** Counts each caller's requests across all gateways, for as long as Redis answers. */
export class SharedCounter {
  private readonly redis: Redis;
  private failedAt: number | undefined;

  constructor(
    url: string,
    private readonly length: number,
    private readonly log: Logger,
  ) {
    this.redis = new Redis(url, {
      lazyConnect: true,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      commandTimeout: PATIENCE,
      retryStrategy: (): number => REST,
    });
    this.redis.on('error', (error) => this.failed(error));
  }

  /** Does not wait for a Redis that is away: the connection goes on trying by itself. */
  async connect(): Promise<void> {
    const connected = this.redis.connect().catch((error: unknown) => this.failed(error));
    await Promise.race([connected, sleep(REST)]);
  }

  async count(caller: string): Promise<Window | undefined> {
    if (this.failedAt !== undefined && performance.now() - this.failedAt < REST) return undefined;
    try {
      const counted = await this.redis.eval(COUNT, 1, `laneway:rate:${caller}`, this.length);
      const [requests, millisecondsLeft] = counted as [number, number];
      if (this.failedAt !== undefined) this.log.info('The rate limit is shared through Redis again');
      this.failedAt = undefined;
      return { requests, millisecondsLeft };
    } catch (error) {
      this.failed(error);
      return undefined;
    }
  }

  close(): void {
    this.redis.disconnect();
  }

  private failed(error: unknown): void {
    if (this.failedAt === undefined) {
      this.log.warn({ reason: String(error) }, 'Redis is away: this gateway counts the rate limit alone');
    }
    this.failedAt = performance.now();
  }
}
