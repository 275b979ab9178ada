import { type Caller, type Handler, LOCAL_CALLER } from '#config';
import { type ErrorDetail, LanewayError, validationFailed } from '#errors';
import { isStorableText, type Json } from '#json';
import { CHANGE_SET } from '../writes/built-in.js';
import { laneOfChangeSet, planChangeSet } from '../writes/change-sets/plan-change-set.js';
import { checkRowWrite } from '../writes/check-row-write.js';
import type { CommandType } from './command-type.js';
import { replaceReferences } from './references.js';
import { checkBySchema, forUserCode } from './schema-check.js';

/** The lane that a command's type gives it: a name, none, or `undefined` where that hangs on a reference. */
export type OwnLane = string | null | undefined;

/**
 * Checks a payload against its type, and gives its lane.
 * `referenced` are the places where references stand: the worker checks those once it has their values.
 */
export async function checkPayload(
  type: CommandType,
  payload: Json,
  referenced: readonly string[] = [],
  caller: Caller = LOCAL_CALLER,
): Promise<OwnLane> {
  if (type.kind === 'builtIn') {
    if (type.verb !== CHANGE_SET) return checkRowWrite(type, payload, referenced).lane;
    if (referenced.length > 0) return undefined;
    return laneOfChangeSet(planChangeSet(type.definitions, payload, caller), checkPayload);
  }
  if (referenced.length === 0) return laneOf(type.handler, await inputOf(type.handler, payload));

  const checked = type.handler.input && (await checkBySchema(type.handler.input, forUserCode(payload)));
  const details = checked?.details?.filter((detail) => !touchesAny(detail, referenced)) ?? [];
  if (details.length > 0) throw validationFailed(details);
  return laneDespiteReferences(type.handler, payload);
}

/** What a handler gets for a payload: the output of its `input` schema. */
export async function inputOf({ input }: Handler, payload: Json): Promise<unknown> {
  if (!input) return forUserCode(payload);
  const checked = await checkBySchema(input, forUserCode(payload));
  if (checked.details) throw validationFailed(checked.details);
  return checked.value;
}

function touchesAny({ target = '' }: ErrorDetail, places: readonly string[]): boolean {
  const within = (inner: string, outer: string): boolean =>
    outer === '' || `${inner}/`.startsWith(`${outer}/`);
  return places.some((place) => within(target, place) || within(place, target));
}

function laneOf(handler: Handler, input: unknown): string | null {
  let lane: unknown;
  try {
    lane = handler.lane?.(input);
  } catch (cause) {
    throw noLaneFor(cause);
  }
  if (lane === undefined || lane === null) return null;
  if (typeof lane === 'number' || typeof lane === 'bigint') return String(lane);
  if (typeof lane === 'string' && isStorableText(lane)) return lane;
  throw noLaneFor(undefined);
}

function noLaneFor(cause: unknown): LanewayError {
  const message = "The command's lane cannot be worked out from this payload.";
  return new LanewayError('InvalidValue', message, { target: 'payload', cause });
}

/** A lane that does not hang on the references is the same whatever stands in for them. */
function laneDespiteReferences(handler: Handler, payload: Json): OwnLane {
  const laneWith = (standIn: Json): string | null =>
    laneOf(handler, forUserCode(replaceReferences(payload, () => standIn) as Json));
  try {
    const lane = laneWith(1);
    return lane === laneWith(2) && lane === laneWith(null) ? lane : undefined;
  } catch {
    return undefined;
  }
}
