import { invalid } from '../laneway-error.js';
import { keyPredicate } from '../queries/literal.js';
import type { Navigation, SetModel } from './model.js';
import { type Copies, recognize } from './recognize.js';
import { leave } from './removal.js';
import {
  type Entity,
  ETAG,
  membersOf,
  type Row,
  type Snapshot,
  type Snapshots,
  valuesOf,
} from './snapshot.js';

/** The path to an entity, each step with a slash after it: in the object, in the body, and in the answer. */
type Place = readonly [string, string, string];

/** What has changed in a graph since its snapshots, as one deep write. */
export interface Diff {
  /** Undefined where nothing has. */
  readonly body: Entity | undefined;
  /** The snapshots as they are once the body is applied. */
  readonly after: Snapshots;
  /** The rows whose values and ETag the answer will have, children first. */
  readonly written: [row: Row, place: Place, isNew: boolean][];
}

export function diff(root: Entity, rootSet: SetModel, before: Snapshots, copies: Copies): Diff {
  const after = new Map(before);
  const held = recognize(root, rootSet, after, copies);
  const written: Diff['written'] = [];
  const visited = new Set<Row>();
  const rowOf = (entity: Entity): Row => copies.get(entity) ?? entity;

  /** `isJoining` says that the parent's navigation did not hold the entity before. */
  function describe(
    entity: Entity,
    set: SetModel,
    place: Place,
    parent?: Row,
    via?: Navigation,
    isJoining?: boolean,
  ): Entity | undefined {
    const row = rowOf(entity);
    const known = after.get(row);
    const adoptedBy = isJoining && via ? via.childKey : [];
    // A child whose key includes its parent's is another row under another parent.
    const old = known?.key && !adoptedBy.some((name) => set.key.includes(name)) ? known : undefined;
    // In an insert, a nested entity with only a key would be created too.
    const reference = old && (before.has(root) ? old.key : { '@id': set.name + keyPredicate(old.key) });
    if (visited.has(row)) {
      if (old && adoptedBy[0]) written.push([row, place, false]);
      // A body can have a new entity in only one place, so its other links are left for a further write.
      return isJoining ? reference : undefined;
    }
    visited.add(row);

    const values = valuesOf(entity, set);
    // Nobody knows what was changed in a child before it came. Its ETag makes it safe to send it all.
    const isWhole = !old || (adoptedBy[0] && !before.has(row));
    const body: Entity = {};
    for (const [name, text] of values) {
      const isKey = set.key.includes(name);
      const isSent = isWhole
        ? !set.generated.includes(name) || (isKey && !known)
        : text !== old.values.get(name);
      if (!isSent || adoptedBy.includes(name)) continue;
      if (isKey && !isWhole) throw invalid(`The key ${name} cannot be changed.`);
      body[name] = entity[name];
    }
    let isWritten = !old || !!adoptedBy[0] || Object.keys(body).length > 0;
    const snapshot = {
      ...known,
      set,
      entity,
      values: new Map([...(old?.values ?? []), ...values]),
      related: new Map(old?.related),
    };
    after.set(row, snapshot);
    for (const navigation of set.navigations) {
      const back = via?.partner === navigation.name ? parent : undefined;
      if (relate(body, row, navigation, place, back, isJoining)) isWritten = true;
    }

    if (!isWritten && !isJoining && Object.keys(body).length === 0) return undefined;
    if (isWritten || !parent) written.push([row, place, !old]);
    return old && parent ? { ...reference, ...(isWritten && { [ETAG]: old.etag }), ...body } : body;
  }

  /**
   * Adds a navigation's changes to the body. The way `back` to the parent is the parent's to describe. Gives whether
   * the row may change with them, by its foreign key or by a trigger on its children.
   */
  function relate(
    body: Entity,
    row: Row,
    navigation: Navigation,
    place: Place,
    back?: Row,
    hasMoved?: boolean,
  ): boolean {
    const { name, target, many } = navigation;
    const snapshot = after.get(row) as Snapshot;
    const { entity, related, key } = snapshot;
    const members = membersOf(entity, navigation);
    if (!members) return false;
    const previous = related.get(navigation);
    const [had, has] = [new Set(previous), new Set(members.map(rowOf))];
    if (back && !many) {
      if (!hasMoved && [...has].some((one) => one !== back && !had.has(one)))
        throw invalid(`${name} is not the entity's parent.`);
      related.set(navigation, [...has]);
      return false;
    }

    const gone = [...had].filter((one) => !has.has(one) && one !== back && !isUnlinked(one, row, navigation));
    const [first, last] = leave(entity, gone, navigation, after, held);
    const label = many ? `${name}@delta` : name;
    const described: Entity[] = [];
    const down = (path: string, step: string, index: number): string =>
      `${path}${step}/${many ? `${index}/` : ''}`;
    members.forEach((member, index) => {
      const one = rowOf(member);
      if (one === back) return;
      const isJoining = !had.has(one) || !after.get(one)?.key;
      const inner: Place = [
        down(place[0], name, index),
        down(place[1], label, first.length + described.length),
        down(place[2], label, described.length),
      ];
      const nested = describe(member, target, inner, row, navigation, isJoining);
      if (nested) described.push(nested);
      else if (isJoining) has.delete(one);
    });
    if (!many && has.size < members.length) return false;
    related.set(navigation, [...has]);

    const delta = [...first, ...described, ...last];
    const isRelinked = previous ? previous[0] !== [...has][0] : !!(members[0] ?? key);
    checkStraying(snapshot, navigation, body, isRelinked, !!described[0]);
    if (many ? delta[0] : isRelinked || described[0]) body[label] = many ? delta : (described[0] ?? null);
    return many ? !!(delta[0] ?? gone[0]) : isRelinked;
  }

  /** Whether the other end of a many-to-many link has removed it already. */
  function isUnlinked(other: Row, row: Row, { target, partner, many, childKey }: Navigation): boolean {
    const back = target.navigations.find(({ name }) => name === partner);
    const holds = (snapshots: Snapshots): boolean | undefined =>
      back && snapshots.get(other)?.related.get(back)?.includes(row);
    return many && !childKey[0] && !!holds(before) && !holds(after);
  }

  return { body: describe(root, rootSet, ['', '', '']), after, written };
}

/** A to-one in a body also sets the foreign key, which would undo a change that was made to that alone. */
function checkStraying(
  snapshot: Snapshot,
  navigation: Navigation,
  body: Entity,
  isRelinked: boolean,
  isDescribed: boolean,
): void {
  const { entity, strayed = [] } = snapshot;
  const { name, refers } = navigation;
  const hasStrayed =
    !isRelinked &&
    refers.some(
      ([own, far]) =>
        (own in body || strayed.includes(navigation)) &&
        entity[own] !== (entity[name] as Entity | null)?.[far],
    );
  if (hasStrayed && isDescribed) throw invalid(`${name} is no longer the row that the entity refers to.`);
  snapshot.strayed = hasStrayed
    ? [...new Set(strayed).add(navigation)]
    : strayed.filter((other) => other !== navigation);
}
