import { LanewayError, validationFailed } from '#errors';
import { type Json, type JsonObject, stringifyJson } from '#json';
import { canonicalValue, type EntitySet, type JoinPair, type Property } from '#model';
import type { Row } from './row-store.js';

/** Values that a relationship gives to the properties of a foreign key. */
export interface Supply {
  readonly values: JsonObject;
  /** The principal has only now been created, so whatever the body has in their place is a placeholder. */
  readonly overrides: boolean;
}

export const NO_SUPPLY: Supply = { values: {}, overrides: false };

/** The foreign key that refers to this row. The pairs lead from the row to the foreign key. */
export function foreignKeyTo(principal: Row, pairs: readonly JoinPair[]): JsonObject {
  const entries = pairs.map(({ from, to }): [string, Json] => {
    const value = principal.values[from.name] ?? null;
    if (value !== null) return [to.name, value];
    throw new LanewayError(
      'InvalidReference',
      `Nothing can refer to a row of ${principal.set.name} with no ${from.name}.`,
    );
  });
  return Object.fromEntries(entries);
}

export function reversed(pairs: readonly JoinPair[]): JoinPair[] {
  return pairs.map(({ from, to }) => ({ from: to, to: from }));
}

/** The foreign key that refers to nothing, if there can be one. A part such as a tenant's id keeps its value. */
export function nullForeignKey(properties: readonly Property[]): JsonObject | undefined {
  const nullable = properties.filter((property) => property.nullable);
  return nullable.length > 0 ? Object.fromEntries(nullable.map(({ name }) => [name, null])) : undefined;
}

export function isSameValue(
  property: Property | undefined,
  one: Json | undefined,
  other: Json | undefined,
): boolean {
  if (!property || one === undefined || other === undefined) return false;
  if (one === null || other === null) return one === other;
  if (stringifyJson(one) === stringifyJson(other)) return true;
  return !property.type.isCollection && canonicalValue(property, one) === canonicalValue(property, other);
}

/** The values with what a relationship supplies. A body that says otherwise contradicts itself. */
export function withSupply(set: EntitySet, values: JsonObject, supply: Supply): JsonObject {
  const contradicted = Object.entries(supply.values).filter(([name, supplied]) => {
    const given = Object.hasOwn(values, name) ? values[name] : null;
    return !supply.overrides && given !== null && !isSameValue(set.properties.get(name), given, supplied);
  });
  if (contradicted.length === 0) return { ...values, ...supply.values };
  throw validationFailed(
    contradicted.map(([name]) => ({
      code: 'InvalidValue',
      message: `${name} does not agree with the related entity.`,
      target: name,
    })),
  );
}
