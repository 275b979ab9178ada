import type { EntitySet, Property, Sets } from '../sets.js';
import { expectedOf, literalOf, operatorsFor } from './operators.js';

export interface Rule {
  readonly property: string;
  readonly operator: string;
  readonly value: string;
}

export interface Group {
  readonly join: 'and' | 'or';
  readonly parts: readonly (Rule | Group)[];
}

/** What a rule may be about, by its path. */
export type Subjects = ReadonlyMap<string, Property>;

export const NO_FILTER: Group = { join: 'and', parts: [] };
export const DEEPEST_GROUP = 3;

/** A set's own properties, and those of its to-one navigations. */
export function subjectsOf(set: EntitySet, sets: Sets): Subjects {
  const related = set.navigations
    .filter(({ isMany }) => !isMany)
    .flatMap(({ name, target }) =>
      (sets.get(target)?.properties ?? []).map((property) => ({
        ...property,
        name: `${name}/${property.name}`,
        nullable: true,
      })),
    );
  return new Map([...set.properties, ...related].map((property) => [property.name, property]));
}

export function newRule(property: Property): Rule {
  const value = property.kind === 'boolean' ? 'true' : (property.choices?.[0] ?? '');
  return { property: property.name, operator: operatorsFor(property)[0]?.id ?? '', value };
}

/** The filter in a URL. Nothing, where it is not one that the builder could have made for these subjects. */
export function readFilter(text: string, subjects: Subjects): Group | undefined {
  function isSound(part: unknown, depth: number): boolean {
    const { join, parts, property = '', operator, value } = Object(part) as Partial<Rule & Group>;
    if (Array.isArray(parts))
      return (
        depth <= DEEPEST_GROUP &&
        (join === 'and' || join === 'or') &&
        parts.every((inner) => isSound(inner, depth + 1))
      );
    const subject = subjects.get(property);
    return (
      depth > 1 &&
      parts === undefined &&
      !!subject &&
      typeof value === 'string' &&
      operatorsFor(subject).some(({ id }) => id === operator)
    );
  }
  try {
    const filter: unknown = JSON.parse(text);
    return isSound(filter, 1) ? (filter as Group) : undefined;
  } catch {
    return undefined;
  }
}

/** As `$filter` takes it: empty for no rules, and nothing while some rule's value does not fit. */
export function expressionOf(part: Rule | Group, subjects: Subjects, nested = false): string | undefined {
  if ('parts' in part) {
    const texts = part.parts
      .map((inner) => expressionOf(inner, subjects, true))
      .filter((text) => text !== '');
    if (texts.includes(undefined)) return undefined;
    const text = texts.join(` ${part.join} `);
    return nested && texts.length > 1 ? `(${text})` : text;
  }
  const subject = subjects.get(part.property);
  const operator = subject && operatorsFor(subject).find(({ id }) => id === part.operator);
  if (!operator || (operator.takesValue && expectedOf(part.value, subject))) return undefined;
  return operator.write(part.property, literalOf(part.value, subject));
}
