import type { EntitySet, Model, Navigation } from '../model.js';
import { onDeleteOf, referentialConstraints } from './csdl.js';

export interface AssociationEnd {
  readonly role: string;
  readonly set: EntitySet;
  readonly multiplicity: '1' | '0..1' | '*';
  /** The navigation that starts at this end. */
  readonly navigation?: Navigation;
  readonly cascades: boolean;
}

/** A navigation and its partner, as v2 declares them. The end that holds a foreign key is the first. */
export interface Association {
  readonly name: string;
  readonly ends: readonly [AssociationEnd, AssociationEnd];
  /** The first end's properties that hold the second end's key, in the order of that key. */
  readonly foreignKey?: readonly string[];
}

/** Every entity type of v2 has a key. */
export function v2SetsOf(model: Model): EntitySet[] {
  return [...model.sets.values()].filter(({ key }) => key.length > 0);
}

export function associationsOf(model: Model): Association[] {
  const sets = v2SetsOf(model);
  const names = new Set([model.containerName, ...sets.flatMap(({ name, typeName }) => [name, typeName])]);
  const declared = new Set<Navigation>();
  const associations: Association[] = [];
  for (const set of sets) {
    for (const navigation of set.navigations.values()) {
      const target = model.sets.get(navigation.target.name);
      if (!target?.key.length || declared.has(navigation)) continue;
      const partner = target.navigations.get(navigation.partner ?? '');
      if (partner && isFromPrincipal(navigation)) continue;
      if (partner) declared.add(partner);

      const near = endOf(set, set.typeName, navigation, partner);
      const far = endOf(target, target.typeName + (target === set ? '1' : ''), partner, navigation);
      associations.push({
        name: claimName(names, `${set.typeName}_${navigation.name}`),
        ends: [near, far],
        foreignKey: foreignKeyOf(navigation),
      });
    }
  }
  return associations;
}

function isFromPrincipal({ join }: Navigation): boolean {
  return join.kind === 'direct' && join.dependent === 'target';
}

function endOf(set: EntitySet, role: string, outward?: Navigation, inward?: Navigation): AssociationEnd {
  const isMany = inward ? inward.isCollection : !(outward && isFromPrincipal(outward));
  const multiplicity = isMany ? '*' : inward?.nullable === false ? '1' : '0..1';
  const cascades = outward !== undefined && onDeleteOf(outward) === 'Cascade';
  return { role, set, multiplicity, navigation: outward, cascades };
}

/** v2 can state a foreign key only where it refers to the primary key. */
function foreignKeyOf(navigation: Navigation): string[] | undefined {
  const pairs = referentialConstraints(navigation);
  const { key } = navigation.target;
  const dependents = key.flatMap(({ name }) => pairs.find(([, principal]) => principal === name)?.[0] ?? []);
  return pairs.length === key.length && dependents.length === key.length ? dependents : undefined;
}

function claimName(taken: Set<string>, wanted: string): string {
  let name = wanted;
  for (let suffix = 1; taken.has(name); suffix++) name = `${wanted}${suffix}`;
  taken.add(name);
  return name;
}
