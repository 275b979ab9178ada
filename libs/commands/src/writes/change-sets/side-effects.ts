import { isJsonObject, type Json, type JsonObject } from '#json';
import type { EntitySet } from '#model';
import { hasKey } from '../check-row-write.js';
import type { Member } from './member.js';
import { directKey } from './plain-write.js';
import type { RowStore } from './row-store.js';

// One row of a deep write can change another, as when a line's trigger keeps its order's total. The write must not
// fail on an ETag that it has made stale itself, nor answer with one.

const ETAG = '@odata.etag';

export function mayHaveSideEffects({ related }: Member): boolean {
  return related.some(
    ({ navigation: { join, target }, members }) =>
      !(join.kind === 'link' ? join.link : target).independentRows || members.some(mayHaveSideEffects),
  );
}

/** Locks the nested rows, and checks their ETags before anything is written. A stale one still fails in its turn. */
export async function withEtagsChecked(store: RowStore, member: Member): Promise<Member> {
  const related = [];
  for (const group of member.related) {
    const members = [];
    for (const nested of group.members) members.push(await withEtagsChecked(store, nested));
    related.push({ ...group, members });
  }
  const { set, at, precondition } = member;
  const key = member.address ? directKey(member) : member.values;
  if (at === '' || !precondition || !key || !hasKey(set, key)) return { ...member, related };
  const [row] = await store.find(set, { key, lock: true, tagged: true });
  const isCurrent = row !== undefined && row.values[ETAG] === precondition.ifMatch;
  return isCurrent
    ? { ...member, related, precondition: undefined, isChecked: true }
    : { ...member, related };
}

/** An answer's written rows as they are now. One that the caller may not read has no ETag, and is left. */
export async function reread(store: RowStore, set: EntitySet, entity: JsonObject): Promise<JsonObject> {
  const [row] = Object.hasOwn(entity, ETAG) ? await store.find(set, { key: entity, tagged: true }) : [];
  const current = { ...entity, ...row?.values };
  for (const [name, value] of Object.entries(entity)) {
    const target = set.navigations.get(name.replace(/@delta$/, ''))?.target;
    if (!target) continue;
    const nested: Json[] = [];
    for (const one of [value].flat()) nested.push(isJsonObject(one) ? await reread(store, target, one) : one);
    current[name] = Array.isArray(value) ? nested : (nested[0] ?? null);
  }
  return current;
}
