import { stringifyJson } from '../http/json.js';
import { invalid } from '../laneway-error.js';
import type { Navigation } from './model.js';
import { type Entity, ETAG, type Row, type Snapshot, type Snapshots } from './snapshot.js';

/**
 * The entries of a delta that take rows out of a navigation. A row that cannot be without its parent is deleted,
 * and any other only loses its link. The first list goes before the delta's other entries, which may need its unique
 * values. The second goes after them, because a child of each must first be moved to safety.
 */
export function leave(
  parent: Entity,
  rows: readonly Row[],
  navigation: Navigation,
  snapshots: Snapshots,
  held: Map<Navigation, Set<Row>>,
): [Entity[], Entity[]] {
  /** Notes what becomes of a child that leaves, and of its own. Gives whether any of them lives on. */
  function drop(row: Row, from: Navigation): boolean {
    const snapshot = snapshots.get(row) as Snapshot;
    if (held.get(from)?.has(row)) return true;
    if (!snapshot.key) return false;
    snapshots.set(row, { ...snapshot, etag: undefined, key: from.owns ? undefined : snapshot.key });
    return [...snapshot.related]
      .flatMap(([inner, children]) =>
        children.map((child) => from.owns && inner.childKey[0] && drop(child, inner)),
      )
      .includes(true);
  }

  const { name, target, partner, childKey, owns } = navigation;
  const removals: [Entity[], Entity[]] = [[], []];
  for (const row of rows) {
    const { entity, values, related, key, etag } = snapshots.get(row) as Snapshot;
    const entry = { '@removed': owns ? { reason: 'deleted' } : {}, ...key };
    if (!childKey[0]) removals[0].push(entry);
    // One that is held elsewhere has moved, and joining its new parent is all that it takes, if its key can stay.
    else if (!held.get(navigation)?.has(row) || childKey.some((part) => target.key.includes(part))) {
      // A move to a parent outside the graph cannot be said in this write, and must not be taken for a removal.
      const other = entity[partner ?? ''] as Row | undefined;
      const isRekeyed = childKey.some(
        (part) => entity[part] && stringifyJson(entity[part]) !== values.get(part),
      );
      if (isRekeyed || (other && other !== parent && ![...related.values()].flat().includes(other)))
        throw invalid(`To move an entity, add it to its new parent's ${name}.`);
      removals[drop(row, navigation) ? 1 : 0].push({ ...entry, [ETAG]: etag });
    }
  }
  return removals;
}
