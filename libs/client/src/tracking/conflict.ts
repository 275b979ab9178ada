import type { SetModel } from './model.js';
import type { Copies } from './recognize.js';
import {
  type Entity,
  ETAG,
  finder,
  membersOf,
  record,
  type Row,
  type Snapshot,
  type Snapshots,
  valuesOf,
} from './snapshot.js';

/** The `$expand` that reads these rows with all that they hold, but not the ways back to the `seen`. */
export function expansionOf(rows: Row[], set: SetModel, snapshots: Snapshots, seen = new Set(rows)): string {
  const items = set.navigations.flatMap((navigation) => {
    const lists = rows.map((row) => snapshots.get(row)?.related.get(navigation)).filter((list) => !!list);
    const unseen = lists.flat().filter((row) => !seen.has(row) && seen.add(row));
    if (!unseen[0] && lists.every((list) => list[0])) return [];
    const inner = expansionOf(unseen, navigation.target, snapshots, seen);
    return navigation.name + (inner && `($expand=${inner})`);
  });
  return items.join();
}

/** Makes their version the one that changes count from. The objects take it too, but for what `keepsMine` keeps. */
export function rebase(
  root: Row,
  theirRoot: Entity,
  snapshots: Snapshots,
  copies: Copies,
  keepsMine: boolean,
): void {
  const find = finder(snapshots);
  const pairs = new Map([[root, theirRoot]]);
  for (const [row, theirs] of pairs) {
    const snapshot = snapshots.get(row) as Snapshot;
    const { entity, set, values, related } = snapshot;
    const present = valuesOf(entity, set);
    snapshot.etag = entity[ETAG] = theirs[ETAG];
    for (const [name, text] of valuesOf(theirs, set)) {
      if (!keepsMine || present.get(name) === values.get(name)) entity[name] = theirs[name];
      values.set(name, text);
    }

    for (const navigation of set.navigations) {
      const { name, target, many } = navigation;
      const previous = related.get(navigation);
      if (!previous && !keepsMine) delete entity[name];
      if (!previous) continue;
      const theirRows = membersOf(theirs, navigation)?.map((member) => {
        const known = find(member, target);
        if (known) pairs.set(known, member);
        else record(snapshots, member, target);
        return known ?? member;
      });
      if (!theirRows) continue;
      related.set(navigation, theirRows);
      const mine =
        (keepsMine && membersOf(entity, navigation)?.map((member) => copies.get(member) ?? member)) ||
        previous;
      // What either side added is there, and what either removed is not. Of a to-one, mine comes first.
      const merged = new Set([
        ...mine.filter((one) => !previous.includes(one) || theirRows.includes(one)),
        ...theirRows.filter((one) => !previous.includes(one)),
      ]);
      const members = [...merged].map((one) => snapshots.get(one)?.entity ?? one);
      entity[name] = many ? members : (members[0] ?? null);
    }
  }
}
