import type { DraftSet } from './draft-set.js';
import type { Member } from './member-options.js';
import { toIdentifier } from './names.js';
import type { End, Relationship } from './relationships.js';

/** Names both ends of each relationship, and adds them to their sets. */
export function addNavigations(relationships: readonly Relationship[]): void {
  const endsBySet = new Map<DraftSet, End[]>();
  for (const end of relationships.flat()) {
    const ends = endsBySet.get(end.source) ?? [];
    endsBySet.set(end.source, ends);
    ends.push(end);
  }
  const members = new Map([...endsBySet].flatMap(([draft, ends]) => nameEnds(draft, ends)));

  for (const [one, other] of relationships) {
    add(one, members.get(one), members.get(other));
    add(other, members.get(other), members.get(one));
  }
}

/** A short name that a column has, or that two navigations want, goes to no navigation. */
function nameEnds(draft: DraftSet, ends: readonly End[]): [End, Member][] {
  const wanted = ends.map((end) => toIdentifier(end.shortName));
  const isFree = (name: string): boolean =>
    !draft.names.has(name) && wanted.indexOf(name) === wanted.lastIndexOf(name);
  const choices = new Map(
    ends.map((end) => [end, isFree(toIdentifier(end.shortName)) ? end.shortName : end.longName]),
  );
  const names = draft.names.claimAll(ends, (end) => choices.get(end) ?? end.longName);
  return [...names].map(([end, name]) => [end, draft.members.navigation(name)]);
}

function add(end: End, member: Member | undefined, partner: Member | undefined): void {
  if (!member) return;
  const { navigations, hiddenNavigations } = end.source.set;
  (end.isHidden || member.isHidden ? hiddenNavigations : navigations).set(member.name, {
    name: member.name,
    target: end.target.set,
    isCollection: end.isCollection,
    nullable: end.nullable,
    partner: end.isHidden || partner?.isHidden ? undefined : partner?.name,
    join: end.join,
  });
}
