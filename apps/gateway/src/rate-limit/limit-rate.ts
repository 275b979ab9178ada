import type { FastifyInstance, FastifyRequest } from 'fastify';
import { ANONYMOUS_CALLER } from '#config';
import { LanewayError } from '#errors';
import type { Service } from '#service';
import type { FailureFilter } from '../failures/failure.filter.js';
import { LocalCounter, type Window } from './local-counter.js';
import type { SharedCounter } from './shared-counter.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Counts a further request that this one carries, as a batch does. Past the limit, it throws. */
    countAnother(): Promise<void>;
  }
}

/** Holds each caller to `limits.rate`, before its body is read. */
export async function limitRate(
  fastify: FastifyInstance,
  service: Service,
  failures: FailureFilter,
): Promise<void> {
  const { rate } = service.config.limits;
  if (!rate) return void fastify.decorateRequest('countAnother', () => Promise.resolve());
  const local = new LocalCounter(rate.per);
  const shared = await openSharedCounter(service, rate.per);
  const limit = `${rate.requests} requests in ${rate.per / 1000} s (limits.rate)`;

  const check = async (request: FastifyRequest): Promise<void> => {
    const key = rateKeyOf(request);
    // Counted here as well, so that losing Redis gives nobody a fresh allowance.
    const own = local.count(key);
    const window = (await shared?.count(key)) ?? own;
    if (window.requests > rate.requests) throw rateLimited(limit, window);
  };

  fastify.decorateRequest('countAnother', function (): Promise<void> {
    return check(this);
  });
  fastify.addHook('onRequest', (request, reply, done) => {
    check(request).then(
      () => done(),
      (error: unknown) => failures.answer(error, reply),
    );
  });
}

async function openSharedCounter(service: Service, length: number): Promise<SharedCounter | undefined> {
  const { environment, log, shutdown } = service;
  if (environment.redisUrl === undefined) return undefined;
  const { SharedCounter } = await import('./shared-counter.js');
  const counter = new SharedCounter(environment.redisUrl, length, log);
  shutdown.on('connections', () => counter.close());
  await counter.connect();
  return counter;
}

/** Callers with no credential are told apart by their address. */
export function rateKeyOf({ caller, ip }: FastifyRequest): string {
  return caller === ANONYMOUS_CALLER ? `address:${ip}` : `caller:${caller.sub}`;
}

export function rateLimited(limit: string, { millisecondsLeft }: Window): LanewayError {
  const seconds = Math.max(1, Math.ceil(millisecondsLeft / 1000));
  return new LanewayError('RateLimited', `The limit is ${limit}. Try again in ${seconds} s.`, {
    headers: { 'retry-after': String(seconds) },
  });
}
