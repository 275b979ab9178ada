import { follow, reference, type Source } from '../queue/reference.js';
import type { Diff } from './diff.js';
import { type Entity, ETAG, type Snapshot, type Snapshots, valuesOf } from './snapshot.js';

/** Lets a further save be queued at once: it refers to this one's result for the new keys and ETags. */
export function anticipate({ written, after }: Diff, save: Source): void {
  for (const [row, [, , path], isNew] of written) {
    const snapshot = after.get(row) as Snapshot;
    snapshot.etag = reference(save, path + ETAG);
    if (isNew)
      snapshot.key = Object.fromEntries(snapshot.set.key.map((name) => [name, reference(save, path + name)]));
  }
}

/**
 * Brings what the database made of a save into the objects, and into the snapshots of the saves behind it.
 * A property that has been changed since keeps its new value, and so goes with a later save.
 */
export function absorb({ written, after }: Diff, answer: unknown, later: readonly Snapshots[]): void {
  for (const [row, [, , path], isNew] of written) {
    const saved = Object(follow(answer, path)) as Entity;
    const snapshots = [after, ...later].map((moment) => moment.get(row) as Snapshot);
    const [{ set, values: sent }] = snapshots as [Snapshot];
    const { entity } = snapshots.at(-1) as Snapshot;
    const present = valuesOf(entity, set);
    entity[ETAG] = saved[ETAG];
    for (const [name, text] of valuesOf(saved, set)) {
      const was = sent.get(name);
      if (text === was || !(was || isNew)) continue;
      if (present.get(name) === was) entity[name] = saved[name];
      for (const { values } of snapshots) if (values.get(name) === was) values.set(name, text);
    }
  }
}
