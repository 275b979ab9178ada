import type { Caller } from '#config';
import { type Json, stringifyJson } from '#json';
import type { NewCommand } from '../command.js';
import { timeOrderedUuid } from '../journal/command-id.js';
import { type Lane, namedLane, noLane } from '../lanes/lane.js';
import { CHANGE_SET } from '../writes/built-in.js';
import { checkPayload } from './check-payload.js';
import type { CommandType } from './command-type.js';

export interface Draft {
  readonly name: string;
  readonly type: CommandType;
  readonly payload: Json;
  readonly caller: Caller;
  /** Takes the place of the type's own lane. */
  readonly lane?: Lane;
  readonly halts?: boolean;
  /** The commands that the payload refers to, by where each reference stands. */
  readonly references?: ReadonlyMap<string, Lane & { readonly id: string }>;
}

// Bounds the memory of a batch. A larger payload runs on its own.
const LARGEST_BATCHED_PAYLOAD = 16 * 1024;

/** Checks a command's payload and settles its lane. */
export async function prepareCommand(draft: Draft): Promise<NewCommand> {
  const { name, type, caller, halts = false } = draft;
  const { references } = draft;
  const referred = references ? [...references.values()] : [];
  const ownLane = await checkPayload(type, draft.payload, references && [...references.keys()], caller);
  // With no lane of its own, or one that hangs on a result still to come, it follows the command that it waits for.
  const { laneId, lane, laneOwner } =
    draft.lane ?? (typeof ownLane === 'string' ? namedLane(ownLane, null) : (referred[0] ?? noLane()));

  const payload = stringifyJson(draft.payload);
  const small = payload.length <= LARGEST_BATCHED_PAYLOAD;
  return {
    id: timeOrderedUuid(),
    type: name,
    payload,
    caller: JSON.stringify(caller),
    owner: caller.sub,
    builtIn: type.kind === 'builtIn',
    batchable: type.kind === 'builtIn' && type.verb !== CHANGE_SET && small && referred.length === 0,
    needs: [...new Set(referred.map(({ id }) => id))],
    laneId,
    lane,
    laneOwner,
    halts,
  };
}
