import { inspect } from 'node:util';
import type { ClaimedCommand, Verdict } from '#commands';
import { asDatabaseError, type ErrorRecord, isOutage, LanewayError, redact } from '#errors';
import { toStorableText } from '#json';
import { Refusal } from './call-handler.js';

const LOCK_NOT_AVAILABLE = '55P03';
const LOST_TO_ANOTHER = ['40001', '40P01'];
const TRANSACTION_ABORTED = '25P02';
const LONGEST_MESSAGE = 2000;

// A handler can bring a deadlock or a lost connection on itself, every time. Past this, it is taken to have.
const MOST_MISHAPS = 20;

/** Whose fault a failed attempt was. `connected` is whether the database was there throughout. */
export function judgeFailure(
  error: unknown,
  command: Pick<ClaimedCommand, 'builtIn' | 'mishaps'>,
  connected: boolean,
): Verdict {
  const reported = asDatabaseError(error instanceof LanewayError ? error.cause : error);
  const state = reported?.code ?? '';
  if (command.builtIn && state === LOCK_NOT_AVAILABLE) return { kind: 'setback' };

  // A socket error alone says nothing: it may be from the handler's call to some other system.
  const blameless =
    !connected || LOST_TO_ANOTHER.includes(state) || (reported !== undefined && isOutage(reported));
  if (blameless && command.mishaps < MOST_MISHAPS) return { kind: 'setback', cause: 'mishap' };

  if (error instanceof Refusal) return { kind: 'refused', error: error.record };
  return { kind: 'failed', error: recordOf(error) };
}

function recordOf(error: unknown): ErrorRecord {
  if (error instanceof LanewayError) return error.toRecord();
  return new LanewayError(
    'HandlerFailed',
    toStorableText(redact(messageOf(error)).slice(0, LONGEST_MESSAGE)),
  ).toRecord();
}

function messageOf(thrown: unknown): string {
  if (asDatabaseError(thrown)?.code === TRANSACTION_ABORTED) {
    return 'A statement failed and the handler went on, so its transaction cannot commit. Wrap a statement that may fail in db.transaction().';
  }
  if (typeof thrown === 'string') return thrown;
  if (thrown instanceof Error) return String(thrown.message) || thrown.name;
  return `The handler threw ${inspect(thrown, { depth: 2, breakLength: Infinity })}`;
}
