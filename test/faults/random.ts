import { hash } from 'node:crypto';

export type Random = ReturnType<typeof seeded>;

/** The same choices for the same seed. */
export function seeded(seed: string) {
  let drawn = 0;
  const next = () => hash('sha1', `${seed} ${drawn++}`, 'buffer').readUInt32BE() / 2 ** 32;
  const below = (bound: number) => Math.floor(next() * bound);
  return {
    below,
    chance: (share: number) => next() < share,
    pick: <Item>(items: readonly Item[]) => items[below(items.length)],
  };
}
