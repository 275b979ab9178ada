import { randomUUID } from 'node:crypto';
import { LanewayError } from '#errors';
import { isStorableText } from '#json';
import { digest } from '../journal/digest.js';

export interface Lane {
  readonly laneId: string;
  readonly lane: string | null;
  /** Set where the lane is a caller's own. */
  readonly laneOwner: string | null;
}

const LONGEST_NAME = 512;

export function namedLane(name: string, owner: string | null): Lane {
  return { laneId: digest(name, owner), lane: name, laneOwner: owner };
}

/** A lane that no other command joins. */
export function noLane(): Lane {
  return { laneId: randomUUID(), lane: null, laneOwner: null };
}

export function checkLaneName(name: unknown): string {
  if (typeof name === 'string' && name.length >= 1 && name.length <= LONGEST_NAME && isStorableText(name)) {
    return name;
  }
  throw new LanewayError('InvalidValue', `A lane's name is text of 1 to ${LONGEST_NAME} characters.`, {
    target: 'lane',
  });
}
