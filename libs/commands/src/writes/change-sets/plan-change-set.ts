import type { Caller } from '#config';
import { LanewayError } from '#errors';
import type { Json } from '#json';
import { checkKey } from '#model';
import type { Dialect } from '#odata';
import type { Definitions } from '../../command.js';
import { keyAmong, laneOfRow } from '../check-row-write.js';
import { Addresses } from './addresses.js';
import { blameChange, readChangeSet } from './change.js';
import { checkMembers } from './check-member.js';
import type { Member } from './member.js';
import type { HandlerOperation, Operation } from './operation.js';
import { Planner } from './planner.js';

export interface ChangeSetPlan {
  readonly dialect: Dialect;
  readonly steps: readonly { readonly id?: string; readonly operation: Operation }[];
}

/** Checks a `$changeset` payload as far as that can be done without the rows. */
export function planChangeSet(definitions: Definitions, payload: Json, caller: Caller): ChangeSetPlan {
  const { dialect, changes } = readChangeSet(payload, definitions.config.limits);
  const addresses = new Addresses(definitions, caller, dialect);
  const planner = new Planner(addresses);
  const steps = changes.map((change, index) => {
    try {
      const operation = planner.plan(change);
      checkMembers(addresses, membersOf(operation), operation.kind === 'save' ? operation.verb : 'update');
      return { id: change.id, operation };
    } catch (error) {
      throw blameChange(error, index, changes.length);
    }
  });
  return { dialect, steps };
}

function membersOf(operation: Operation): readonly Member[] {
  if (operation.kind === 'handler') return [];
  if (operation.kind === 'save') return operation.members;
  return operation.kind === 'each' && operation.parent
    ? [operation.parent, operation.member]
    : [operation.member];
}

/**
 * The lane of its handlers, or else of the first entity whose key it gives. A handler counts on having its lane
 * to itself, so one change set cannot run the handlers of two lanes.
 */
export async function laneOfChangeSet(
  { steps }: ChangeSetPlan,
  checkPayload: (type: HandlerOperation['type'], payload: Json) => Promise<string | null | undefined>,
): Promise<string | null> {
  const handlerLanes = new Set<string>();
  for (const [index, { operation }] of steps.entries()) {
    try {
      const lane =
        operation.kind === 'handler' ? await checkPayload(operation.type, operation.payload) : null;
      if (typeof lane === 'string') handlerLanes.add(lane);
      if (handlerLanes.size > 1)
        throw new LanewayError('NotImplemented', 'The actions of one change set must share a lane.');
    } catch (error) {
      throw blameChange(error, index, steps.length);
    }
  }
  const entityLanes = steps.flatMap(({ operation }) => membersOf(operation).slice(0, 1).map(laneOfMember));
  return [...handlerLanes, ...entityLanes].find((lane) => lane !== null) ?? null;
}

/** Of the last entity on its way that has a key: itself, or else a parent. */
function laneOfMember({ set, address, values, intent }: Member): string | null {
  if (!address)
    return intent === 'update' || checkKey(set, keyAmong(set, values)).length > 0
      ? null
      : laneOfRow(set, values);
  const keyed = address.steps.map((step) => laneOfRow(step.set, step.key ?? {}));
  return keyed.findLast((lane) => lane !== null) ?? null;
}
