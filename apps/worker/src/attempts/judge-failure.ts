import { inspect } from 'node:util';
import type { ClaimedCommand, Verdict } from '#commands';
import { asDatabaseError, type ErrorRecord, isOutage, LanewayError } from '#errors';
import { Refusal, storableMessage } from './call-handler.js';

const LOCK_NOT_AVAILABLE = '55P03';
// It lost to another transaction, or the server is out of disk or memory, or has become a standby.
const NOT_ITS_DOING = /^(40001|40P01|53|25006)/;
const TRANSACTION_ABORTED = '25P02';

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

  // With our connection sound, a connection error is of some other system: a handler's call, or a foreign table.
  const blameless = !connected || NOT_ITS_DOING.test(state);
  if (blameless && command.mishaps < MOST_MISHAPS) return { kind: 'setback', cause: 'mishap' };

  if (error instanceof Refusal) return { kind: 'refused', error: error.record };
  return { kind: 'failed', error: recordOf(isOutage(error) ? (reported ?? error) : error) };
}

function recordOf(error: unknown): ErrorRecord {
  if (error instanceof LanewayError) return error.toRecord();
  return new LanewayError('HandlerFailed', storableMessage(messageOf(error))).toRecord();
}

function messageOf(thrown: unknown): string {
  if (asDatabaseError(thrown)?.code === TRANSACTION_ABORTED) {
    return 'A statement failed and the handler went on, so its transaction cannot commit. Wrap a statement that may fail in db.transaction().';
  }
  if (typeof thrown === 'string') return thrown;
  if (thrown instanceof Error) return String(thrown.message) || thrown.name;
  return `The handler threw ${inspect(thrown, { depth: 2, breakLength: Infinity })}`;
}
