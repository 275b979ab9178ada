import { LanewayError } from '#errors';
import type { JsonObject } from '#json';
import type { EntitySet, LinkJoin, Navigation } from '#model';
import { keyAmong } from '../check-row-write.js';
import { foreignKeyTo, nullForeignKey, reversed } from './foreign-keys.js';
import { joinToDependents, type Related } from './member.js';
import type { Row, RowStore } from './row-store.js';

/** A link is a row of the link table, and takes the rights on that set. */
export async function link(store: RowStore, parent: Row, join: LinkJoin, child: Row): Promise<void> {
  await store.write(writableLinkSet(store, join), 'create', { values: linkRow(parent, join, child) });
}

/** Takes an entity out of its parent's collection. One that cannot exist without the parent is deleted. */
export async function unlink(store: RowStore, parent: Row, related: Related, child: Row): Promise<void> {
  const { navigation, isByReference } = related;
  const { join, target } = navigation;
  if (join.kind === 'link') {
    const set = writableLinkSet(store, join);
    await store.write(set, 'delete', { key: keyAmong(set, linkRow(parent, join, child)) });
    return;
  }
  const key = keyAmong(target, child.values);
  const values = nullForeignKey(join.pairs.map(({ to }) => to));
  if (values) await store.write(target, 'update', { key, values });
  else if (isOwned(navigation) && !isByReference) await store.write(target, 'delete', { key });
  else
    throw new LanewayError(
      'NotNullViolation',
      `A row of ${target.name} cannot do without its row of ${parent.set.name}. Delete it, or move it to another.`,
    );
}

/** Whether the dependents are parts of their principal: it is in their key, or they are deleted with it. */
function isOwned(navigation: Navigation): boolean {
  const join = joinToDependents(navigation);
  return (
    join !== undefined &&
    (join.onDelete === 'Cascade' || join.pairs.every(({ to }) => navigation.target.key.includes(to)))
  );
}

function linkRow(parent: Row, { near, far }: LinkJoin, child: Row): JsonObject {
  return { ...foreignKeyTo(child, reversed(far)), ...foreignKeyTo(parent, near) };
}

/** A link table with no key cannot be addressed by callers, but its columns together do name a link. */
function writableLinkSet({ context }: RowStore, { link: set }: LinkJoin): EntitySet {
  if (set.key.length > 0) return set;
  const readOnly = context.definitions.config.sets[set.name]?.readOnly === true;
  return { ...set, key: [...set.properties.values()], readOnly };
}
