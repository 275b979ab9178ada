import type { EntitySet, JoinPair, Navigation } from '#model';

/** What the client's change tracking needs to know of these sets. Every later client must be able to read it. */
export function clientModel(sets: readonly EntitySet[]): object[] {
  const places = new Map(sets.map((set, index) => [set, index]));
  return sets.map(({ name, key, readOnly, properties, navigations }) => ({
    name,
    key: key.map((property) => property.name),
    readOnly,
    generated: [...properties.values()]
      .filter((property) => property.readOnly || (property.hasDefault && key.includes(property)))
      .map((property) => property.name),
    navigations: [...navigations.values()]
      .filter(({ target }) => places.has(target))
      .map((navigation) => ({ ...describe(navigation), target: places.get(navigation.target) })),
  }));
}

function describe({ name, isCollection, partner, join }: Navigation): object {
  const pairsHeldBy = (side: 'source' | 'target'): readonly JoinPair[] =>
    join.kind === 'direct' && join.dependent === side ? join.pairs : [];
  const childKey = pairsHeldBy('target').map(({ to }) => to);
  return {
    name,
    many: isCollection,
    partner,
    refers: pairsHeldBy('source').map(({ from, to }) => [from.name, to.name]),
    childKey: childKey.map((property) => property.name),
    owns: childKey.length > 0 && childKey.every(({ nullable }) => !nullable),
  };
}
