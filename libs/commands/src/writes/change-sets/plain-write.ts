import type { JsonObject } from '#json';
import type { BuiltIn } from '../built-in.js';
import type { Member } from './member.js';
import type { SaveOperation } from './operation.js';

export interface RowWrite extends BuiltIn {
  readonly member: Member;
  readonly key?: JsonObject;
}

/** The key, where the member's address is nothing but a set and a key. */
export function directKey({ address }: Member): JsonObject | undefined {
  return address?.steps.length === 1 && address.from === undefined ? address.steps[0]?.key : undefined;
}

/** The read-only properties that an update gives a value. It is let through if that is the one they have. */
export function restatedProperties({ set, values }: Member): string[] {
  return Object.keys(values).filter((name) => {
    const property = set.properties.get(name);
    return property?.readOnly === true && !set.key.includes(property);
  });
}

/** The write of a single row that an operation comes to, if it needs no other row. */
export function rowWriteOf({
  members: [member, ...others],
  verb,
  revise,
}: SaveOperation): RowWrite | undefined {
  if (member?.at !== '' || others.length > 0 || member.related.length > 0 || revise) return undefined;
  const { set, intent, address } = member;
  const key = directKey(member);
  if (address && !key) return undefined;
  return { set, member, key, verb: intent === 'create' || intent === 'delete' ? intent : verb };
}

/** The payload of the built-in command that writes a member's own row. */
export function payloadOf(
  { precondition, upsert }: Member,
  key: JsonObject | undefined,
  values: JsonObject | undefined,
): JsonObject {
  const { ifMatch, ifNoneMatch } = precondition ?? {};
  const payload: JsonObject = {};
  if (key) payload.key = key;
  if (values) payload.values = values;
  if (ifMatch !== undefined && ifMatch !== '*') payload.ifMatch = ifMatch;
  if (ifNoneMatch !== undefined) payload.ifNoneMatch = ifNoneMatch;
  if (upsert) payload.upsert = upsert;
  return payload;
}
