import { didYouMean } from '#errors';
import type { Property } from '#model';
import type { Relation, Target } from '../target.js';

/** What a column's name leads to: through any to-one relations, to a property or to a last relation. */
export interface Column {
  readonly through: readonly Relation[];
  readonly member: Property | Relation;
}

export function isRelation(member: Property | Relation): member is Relation {
  return 'target' in member;
}

/** `Unit price`, `unit_price` and `UNITPRICE` are one name. */
export function loosely(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_\u200b\ufeff-]/g, '');
}

const found = new WeakMap<Target, Map<string, Column>>();

/** `Artist.Name` and `Artist/Name` are the name of the row's artist. */
export function columnOf(target: Target, name: string): Column | undefined {
  const known = found.get(target) ?? new Map<string, Column>();
  found.set(target, known);
  const column = known.get(name) ?? resolve(target, name);
  if (column) known.set(name, column);
  return column;
}

function resolve(target: Target, name: string): Column | undefined {
  const member = memberOf(target, name);
  if (member) return { through: [], member };
  const [, first = '', rest = ''] = /^([^./]*)[./](.*)$/.exec(name) ?? [];
  const relation = memberOf(target, first);
  if (!relation || !isRelation(relation) || relation.isCollection) return undefined;
  const column = resolve(relation.target, rest);
  return column && { through: [relation, ...column.through], member: column.member };
}

function memberOf({ properties, navigations }: Target, name: string): Property | Relation | undefined {
  const exact = properties.get(name.trim()) ?? navigations.get(name.trim());
  const alike = [...properties.values(), ...navigations.values()].filter(
    (member) => loosely(member.name) === loosely(name),
  );
  return exact ?? (alike.length === 1 ? alike[0] : undefined);
}

export function noSuchColumn(target: Target, name: string): string {
  const hint = didYouMean(name, target.properties.keys());
  return `${target.name} has no property '${name}'.${hint} Rename the column, or leave it out with --ignore-column.`;
}
