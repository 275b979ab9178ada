import type { Limits } from '#config';
import { LanewayError } from '#errors';
import type { Answer } from '../exchange.js';

/** One request of a batch. */
export interface Part {
  readonly id?: string;
  readonly method: string;
  /** As it was written: in full, from the host, or from the root. */
  readonly url: string;
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Buffer;
  /** The ids of requests and groups that must have succeeded. */
  readonly dependsOn: readonly string[];
}

/** A request on its own, or a change set. */
export interface Unit {
  readonly parts: readonly Part[];
  readonly isChangeSet: boolean;
  /** Of an atomicity group. */
  readonly name?: string;
}

export interface UnitOutcome {
  readonly unit: Unit;
  /** One for each part. */
  readonly answers: readonly Answer[];
  /** The index of the part that made it fail. */
  readonly failed?: number;
}

/** One of the two ways to write a batch down. */
export interface BatchFormat {
  readonly units: readonly Unit[];
  /** Unless the client states a preference. */
  readonly continuesOnError: boolean;
  answer(outcomes: readonly UnitOutcome[]): Pick<Answer, 'headers' | 'body'>;
}

export function malformedBatch(problem: string): LanewayError {
  return new LanewayError('BadRequest', `The batch is malformed: ${problem}.`);
}

export function checkPartCount(count: number, { commandsPerRequest }: Limits): void {
  if (count <= commandsPerRequest) return;
  throw new LanewayError(
    'LimitExceeded',
    `A batch may hold at most ${commandsPerRequest} requests (limits.commandsPerRequest).`,
  );
}
