import type { CatalogueForeignKey, Oid } from '../catalogue/catalogue.js';
import type { JoinPair, Navigation } from '../model.js';
import type { DraftSet } from './draft-set.js';

/** One direction of a relationship, before it is named. */
export interface End extends Omit<Navigation, 'name' | 'partner' | 'target'> {
  readonly source: DraftSet;
  readonly target: DraftSet;
  readonly shortName: string;
  readonly longName: string;
  /** It would show what a hidden column or set holds. */
  readonly isHidden: boolean;
}

export type Relationship = readonly [End, End];

interface Reference {
  readonly key: CatalogueForeignKey;
  readonly dependent: DraftSet;
  readonly principal: DraftSet;
  /** From the dependent to the principal. */
  readonly pairs: readonly JoinPair[];
  readonly isHidden: boolean;
}

const ID_SUFFIX = /[_ -]?(?<!uu|gu)id$/i;

/** A relationship for each foreign key between served columns, and one more for each pure link table. */
export function relationships(
  drafts: readonly DraftSet[],
  keys: readonly CatalogueForeignKey[],
): Relationship[] {
  const byId = new Map(drafts.map((draft) => [draft.table.id, draft]));
  const held = new Map(drafts.map((draft) => [draft, new Map<string, Reference>()]));
  for (const key of keys) {
    const reference = toReference(key, byId);
    // The same foreign key may be declared twice.
    const identity = JSON.stringify([key.columns, key.targetTable, key.targetColumns]);
    if (reference) held.get(reference.dependent)?.set(identity, reference);
  }
  return [...held.values()].flatMap((found) => {
    const references = [...found.values()];
    return [...references.map(direct), ...linked(references)];
  });
}

function toReference(key: CatalogueForeignKey, drafts: ReadonlyMap<Oid, DraftSet>): Reference | undefined {
  const dependent = drafts.get(key.table);
  const principal = drafts.get(key.targetTable);
  if (!dependent || !principal) return undefined;

  const pairs = key.columns.flatMap((column, index) => {
    const from = dependent.columns.get(column);
    const to = principal.columns.get(key.targetColumns[index] ?? '');
    return from && to ? [{ from, to }] : [];
  });
  if (pairs.length < key.columns.length) return undefined;

  const overHiddenColumn = pairs.some(
    ({ from, to }) => !dependent.set.properties.has(from.name) || !principal.set.properties.has(to.name),
  );
  return {
    key,
    dependent,
    principal,
    pairs,
    isHidden: overHiddenColumn || dependent.isHidden || principal.isHidden,
  };
}

function direct({ key, dependent, principal, pairs, isHidden }: Reference): Relationship {
  const columns = key.columns.join('_');
  const onDelete = key.onDelete ?? undefined;
  const stem = key.columns.length === 1 ? columns.replace(ID_SUFFIX, '') : '';
  const isOneToOne = dependent.table.uniqueKeys.some((unique) =>
    unique.columns.every((column) => key.columns.includes(column)),
  );
  return [
    {
      source: dependent,
      target: principal,
      shortName: stem === '' ? principal.set.name : stem,
      longName: `${principal.set.name}_by_${columns}`,
      isCollection: false,
      nullable: pairs.some(({ from }) => from.nullable),
      join: { kind: 'direct', dependent: 'source', pairs, onDelete },
      isHidden,
    },
    {
      source: principal,
      target: dependent,
      shortName: dependent.set.name,
      longName: `${dependent.set.name}_with_${columns}`,
      isCollection: !isOneToOne,
      nullable: isOneToOne,
      join: { kind: 'direct', dependent: 'target', pairs: reversed(pairs), onDelete },
      isHidden,
    },
  ];
}

/** A pure link table has two foreign keys, each with a column of its own, and no other column. */
function linked(references: readonly Reference[]): Relationship[] {
  const [first, second, ...others] = references;
  if (!first || !second || others.length > 0) return [];
  const { length } = first.dependent.table.columns;
  const covered = new Set([...first.key.columns, ...second.key.columns]);
  const isPure = covered.size === length && references.every(({ key }) => key.columns.length < length);
  return isPure ? [[linkEnd(first, second), linkEnd(second, first)]] : [];
}

function linkEnd(near: Reference, far: Reference): End {
  const link = near.dependent.set;
  const through = near.principal === far.principal ? far.key.columns.join('_') : link.name;
  return {
    source: near.principal,
    target: far.principal,
    shortName: far.principal.set.name,
    longName: `${far.principal.set.name}_via_${through}`,
    isCollection: true,
    nullable: false,
    join: { kind: 'link', sqlName: link.sqlName, link, near: reversed(near.pairs), far: far.pairs },
    isHidden: near.isHidden || far.isHidden,
  };
}

function reversed(pairs: readonly JoinPair[]): JoinPair[] {
  return pairs.map(({ from, to }) => ({ from: to, to: from }));
}
