import type { Action } from '#config';
import { type ErrorDetail, validationFailed } from '#errors';
import type { JsonObject } from '#json';
import { checkKey, checkValues, type EntitySet } from '#model';
import { requireUnhandled } from '../apply-row-write.js';
import type { Verb } from '../built-in.js';
import { keyAmong, requireWritable } from '../check-row-write.js';
import { actionOf, mayNot } from '../guard.js';
import type { Addresses } from './addresses.js';
import { boundProperties, joinToDependents, type Member, placed } from './member.js';
import { directKey, restatedProperties } from './plain-write.js';

const MOST_FAULTS = 1000;

/** Throws one error that lists the faults of these members, up to a number that keeps the answer small. */
export function checkMembers(
  addresses: Addresses,
  members: readonly Member[],
  verb: 'update' | 'replace',
): void {
  const details: ErrorDetail[] = [];
  for (const member of members) {
    for (const detail of faultsOf(addresses, member, verb)) {
      if (details.push(detail) === MOST_FAULTS) throw validationFailed(details);
    }
  }
  if (details.length > 0) throw validationFailed(details);
}

/**
 * Every fault of a member and of those under it that can be told without the rows. `inherited` are the properties
 * that its parent supplies. Throws where the caller lacks a right that the write is sure to need.
 */
function* faultsOf(
  addresses: Addresses,
  member: Member,
  verb: 'update' | 'replace',
  inherited: readonly string[] = [],
): Generator<ErrorDetail> {
  requireRights(addresses, member, verb);
  const own = checkOwnValues(member, verb, [...inherited, ...boundProperties(member)]);
  yield* own.map((detail) => placed(member.at, detail));
  for (const { navigation, members } of member.related) {
    const handedDown = joinToDependents(navigation)?.pairs.map(({ to }) => to.name);
    for (const child of members) yield* faultsOf(addresses, child, verb, handedDown);
  }
}

function requireRights(addresses: Addresses, member: Member, verb: Verb): void {
  const { set, intent, address } = member;
  const demand = (action: Action, on: EntitySet): void => {
    if (!addresses.may(action, on)) throw mayNot(addresses.caller, action, on);
  };
  const isWritten = intent === 'create' || intent === 'update' || intent === 'delete';
  if (isWritten) {
    const written = intent === 'update' ? verb : intent;
    demand(actionOf(written), set);
    requireWritable(set);
    requireUnhandled(addresses.definitions, { set, verb: written });
  }
  if (!address || (isWritten && directKey(member))) return;
  for (const step of address.steps.slice(address.from === undefined ? 0 : 1)) demand('read', step.set);
}

function checkOwnValues(
  member: Member,
  verb: 'update' | 'replace',
  supplied: readonly string[],
): ErrorDetail[] {
  const { set, intent, values } = member;
  const isOwn = ({ target = '' }: ErrorDetail): boolean => !supplied.includes(target);
  switch (intent) {
    case 'create':
      return checkValues(set, { ...directKey(member), ...values }, 'create').filter(isOwn);
    case 'update':
    case 'merge':
      // Whether a merged entity is new, and so what it requires, only its row can tell.
      return checkValues(set, writtenValues(member), intent === 'update' ? verb : 'update').filter(isOwn);
    default:
      return member.address || member.at === '' ? [] : checkKey(set, keyAmong(set, values)).filter(isOwn);
  }
}

export function writtenValues(member: Member): JsonObject {
  const restated = restatedProperties(member);
  return Object.fromEntries(Object.entries(member.values).filter(([name]) => !restated.includes(name)));
}
