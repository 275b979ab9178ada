import type {
  ActionParameter,
  CommandAction,
  EntitySet,
  EnumType,
  Model,
  Navigation,
  Property,
} from '../model.js';
import { isDeclarable } from './annotations.js';

/** What the XML and the JSON form of CSDL both say of a property or a parameter. */
export interface TypeUse {
  readonly type: string;
  readonly isCollection: boolean;
  /** Of the elements, for a collection. */
  readonly nullable: boolean;
  readonly maxLength?: number;
  readonly precision?: number;
  readonly scale?: number | 'variable';
}

export interface MetadataOptions {
  /** The default, 4.0, is what every client reads. */
  readonly version?: '4.0' | '4.01';
}

const PAYLOAD: ActionParameter = {
  name: 'payload',
  edm: 'Edm.Untyped',
  isCollection: false,
  nullable: true,
  required: false,
};

export const ACTION_RESULT: TypeUse = { type: 'Edm.Untyped', isCollection: false, nullable: true };

export function propertyType(model: Model, { type, nullable }: Property): TypeUse {
  const { edm, isCollection, maxLength, precision, scale } = type;
  const use = {
    type: type.enum && isDeclarable(type.enum) ? `${model.namespace}.${type.enum.name}` : edm,
    isCollection,
    nullable: nullable || isCollection,
  };
  if (edm !== 'Edm.Decimal') return { ...use, maxLength, precision };
  if (precision === undefined || scale === undefined) return { ...use, scale: 'variable' };
  // Postgres allows a scale below zero or above the precision, and CSDL does not.
  return { ...use, precision: Math.max(precision, scale, precision - scale), scale: Math.max(scale, 0) };
}

export function parameterType({ edm, isCollection, nullable }: ActionParameter): TypeUse {
  return { type: edm, isCollection, nullable, precision: edm === 'Edm.DateTimeOffset' ? 6 : undefined };
}

/** CSDL has the optional parameters last. */
export function parametersOf({ parameters = [PAYLOAD] }: CommandAction): ActionParameter[] {
  return parameters.toSorted((one, other) => Number(other.required) - Number(one.required));
}

export function entityType(model: Model, set: EntitySet): string {
  return `${model.namespace}.${set.typeName}`;
}

/** Those of visible properties only. */
export function declaredEnums(model: Model): EnumType[] {
  const properties = [...model.sets.values()].flatMap((set) => [...set.properties.values()]);
  return [...new Set(properties.flatMap(({ type }) => type.enum ?? []))].filter(isDeclarable);
}

/** A model that is narrowed to some of its sets declares no navigation to the others. */
export function declaredNavigations(model: Model, set: EntitySet): Navigation[] {
  return [...set.navigations.values()].filter(({ target }) => model.sets.has(target.name));
}

/** Each dependent property with the principal's, on the side that holds the foreign key. */
export function referentialConstraints({ join }: Navigation): [string, string][] {
  if (join.kind !== 'direct' || join.dependent !== 'source') return [];
  return join.pairs.map(({ from, to }) => [from.name, to.name]);
}

/** Declared on the principal's side. */
export function onDeleteOf({ join }: Navigation): string | undefined {
  return join.kind === 'direct' && join.dependent === 'target' ? join.onDelete : undefined;
}
