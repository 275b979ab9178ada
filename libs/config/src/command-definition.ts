import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { BaseLogger } from 'pino';
import type { EntityManager } from 'typeorm';
import { z } from 'zod';
import type { Caller } from './caller.js';
import { callback, duration, type Duration, standardSchema, timeout } from './quantities.js';

export const retryShape = {
  receiveRetryCount: z.int().min(0).max(10_000),
  maxRetryCycles: z.int().min(0).max(10_000),
  retryCycleDelay: duration,
  receiveErrorHandling: z.enum(['fault', 'move', 'reject', 'drop']),
};

const retryOverrides = z.strictObject(retryShape).partial();

export type RetryPolicy = Required<z.output<typeof retryOverrides>>;

/** A command that a handler submits. */
export interface FollowUp {
  readonly type: string;
  readonly payload?: unknown;
  /** Takes the place of the lane that the type's definition would give. */
  readonly lane?: string;
}

export interface HandlerContext {
  /** Runs inside the command's transaction. */
  readonly db: EntityManager;
  /** Submits a further command in the same transaction, and gives its id. */
  readonly send: {
    (type: string, payload?: unknown, options?: Pick<FollowUp, 'lane'>): Promise<string>;
    (command: FollowUp): Promise<string>;
  };
  /** Throws a business refusal: the command is rolled back and not retried. */
  readonly reject: (code: string, message: string) => never;
  readonly caller: Caller;
  /** The same on every attempt: use it as the idempotency key of calls to other systems. */
  readonly id: string;
  /** Counts from 1. */
  readonly attempt: number;
  /** Aborted when the attempt is given up: on a timeout, a shutdown or a lost lease. */
  readonly signal: AbortSignal;
  /** The `X-Request-Id` of the request that led to the command. One that was sent from SQL has none. */
  readonly requestId: string | undefined;
  /** The W3C header for calls to other systems. There is one if the caller sent one, or if spans are exported. */
  readonly traceparent: string | undefined;
  /** The worker's log. Each line has the command's id, `requestId` and `traceparent`. */
  readonly log: Pick<BaseLogger, 'debug' | 'info' | 'warn' | 'error'>;
}

export interface CommandDefinition<Payload = unknown, Result = unknown> {
  /** Checked at the gateway. Its output is what `lane` and `handle` get. */
  readonly input?: StandardSchemaV1<unknown, Payload>;
  /** Names the lane. With none, the command waits for nothing. */
  lane?(payload: Payload): string | number | bigint | null | undefined;
  readonly retry?: z.input<typeof retryOverrides>;
  /** How long one attempt may run. Default 30 seconds. */
  readonly timeout?: Duration;
  /** Who may send it, besides `admin`. */
  readonly roles?: readonly string[];
  handle(payload: Payload, context: HandlerContext): Result | Promise<Result>;
}

export const commandDefinition = z.strictObject({
  input: standardSchema<StandardSchemaV1>().optional(),
  lane: callback<(payload: unknown) => unknown>().optional(),
  retry: retryOverrides.default({}),
  timeout: timeout.prefault('30s'),
  roles: z.array(z.string()).default([]),
  handle: callback<(payload: unknown, context: HandlerContext) => unknown>(),
});

export type Handler = z.output<typeof commandDefinition>;

export interface PoisonedCommand {
  readonly id: string;
  readonly type: string;
  readonly lane: string | null;
  readonly state: 'poisoned';
  readonly payload: unknown;
  readonly caller: Caller;
  readonly attempts: number;
  /** How often it has been replayed so far. */
  readonly replays: number;
  readonly error: { readonly code: string; readonly message: string };
}

export interface PoisonActions {
  readonly replay: (edit?: { readonly payload?: unknown }) => Promise<void>;
  readonly discard: () => Promise<void>;
}

export type PoisonHook = (command: PoisonedCommand, actions: PoisonActions) => unknown;
