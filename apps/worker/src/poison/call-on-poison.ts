import { claimNotice, discard, forUserCode, type Notice, replay, settleNotice, within } from '#commands';
import type { Caller, PoisonActions, PoisonedCommand } from '#config';
import { type Json, parseJson, parseUntrustedJson, stringifyJson } from '#json';
import type { WorkerContext } from '../worker-context.js';

const HOOK_TIMEOUT = 30_000;
const ON_POISON = { name: 'onPoison', automatic: true };

/** Tells the user's `onPoison` of a poisoned command, unless it has heard of this poisoning already. */
export async function callOnPoison(context: WorkerContext, commandId: string): Promise<void> {
  const { config, journal, log } = context;
  const notice = await claimNotice(journal, commandId, HOOK_TIMEOUT);
  if (!notice) return;

  const command = poisonedCommandOf(notice);
  if (notice.tries === 1) {
    const { type, lane, error, caller } = command;
    log.error(
      { err: new Error(error.message), commandId, type, lane, caller: caller.sub },
      'A command is poisoned',
    );
  }
  try {
    await within(HOOK_TIMEOUT, config.onPoison?.(command, actionsFor(context, commandId)));
  } catch (error) {
    log.error({ err: error, commandId, tries: notice.tries }, 'onPoison failed');
    return settleNotice(journal, notice, false);
  }
  await settleNotice(journal, notice, true);
}

function poisonedCommandOf({ id, type, lane, attempts, replays, ...stored }: Notice): PoisonedCommand {
  const payload = forUserCode(parseJson(stored.payload));
  const error = JSON.parse(stored.error) as PoisonedCommand['error'];
  return {
    id,
    type,
    lane,
    state: 'poisoned',
    attempts,
    replays,
    payload,
    error,
    caller: JSON.parse(stored.caller) as Caller,
  };
}

function actionsFor(context: WorkerContext, id: string): PoisonActions {
  const asJson = (value: unknown): Json | undefined =>
    value === undefined ? undefined : parseUntrustedJson(stringifyJson(value), context.config.limits.nesting);
  return {
    replay: async (edit) =>
      replay(context.journal, context.definitions(), id, ON_POISON, asJson(edit?.payload)),
    discard: () => discard(context.journal, id, ON_POISON),
  };
}
