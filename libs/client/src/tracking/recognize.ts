import { invalid } from '../laneway-error.js';
import type { Navigation, SetModel } from './model.js';
import { type Entity, ETAG, finder, keyOf, membersOf, record, type Row, type Snapshots } from './snapshot.js';

/** The row that each copy of an entity stands for. */
export type Copies = WeakMap<Entity, Row>;

/**
 * Works out which row each object of a graph stands for: one that it had, another that exists, or a new one.
 * Gives the rows that each navigation holds now, on any entity.
 */
export function recognize(
  root: Entity,
  rootSet: SetModel,
  snapshots: Snapshots,
  copies: Copies,
): Map<Navigation, Set<Row>> {
  const held = new Map<Navigation, Set<Row>>();
  const find = finder(snapshots);
  const reached = new Map([[root, rootSet]]);
  for (const [entity, set] of reached) {
    for (const navigation of set.navigations) {
      const { name, target, partner, refers } = navigation;
      // A child whose key includes its parent's need not repeat that part.
      const back = target.navigations.find((other) => other.name === partner);
      const inherited = Object.fromEntries(back?.refers.map(([own, far]) => [own, entity[far]]) ?? []);
      const rows = new Set<Row>();
      for (const member of membersOf(entity, navigation) ?? []) {
        if (!snapshots.has(copies.get(member) ?? member)) {
          const original = find({ ...inherited, ...member }, target);
          const isBareKey = refers[0] && Object.keys(member).length === target.key.length;
          if (original) copies.set(member, original);
          else if (keyOf(member, target) && (member[ETAG] || target.readOnly || isBareKey))
            record(snapshots, member, target);
        }
        const row = copies.get(member) ?? member;
        if (rows.has(row)) throw invalid(`${name} has an entity twice.`);
        rows.add(row);
        held.set(navigation, (held.get(navigation) ?? new Set()).add(row));
        reached.set(member, target);
      }
    }
  }
  return held;
}
