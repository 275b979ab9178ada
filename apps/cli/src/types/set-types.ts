import type { JsonObject } from '#json';
import type { EdmType, Property } from '#model';
import { findTarget, type Target } from '../import/target.js';
import {
  arrayType,
  type Declared,
  docComment,
  literalType,
  type Member,
  objectType,
  typeName,
  unionType,
} from './type-text.js';

const DIGITS_OF_A_NUMBER = 15;

const TYPES: Partial<Record<EdmType, string>> = {
  'Edm.Boolean': 'boolean',
  'Edm.Decimal': 'laneway.Decimal',
  'Edm.Double': 'number',
  'Edm.Int16': 'number',
  'Edm.Int32': 'number',
  'Edm.Int64': 'laneway.Int64',
  'Edm.Single': 'number',
  'Edm.Untyped': 'laneway.Json',
};

/** What `$metadata` says beyond a `Target`. */
interface Remarks {
  readonly $Kind?: string;
  readonly $Nullable?: boolean;
  readonly '@Core.Description'?: string;
  readonly '@Capabilities.InsertRestrictions'?: { readonly Insertable: boolean };
}

type Element = Remarks & Readonly<Record<string, Remarks | undefined>>;

/** An interface for each set's rows, and the `sets` of the schema. */
export function setTypes(csdl: JsonObject): Declared {
  const elements = Object.entries(csdl.Laneway as unknown as Record<string, Element>);
  const container = elements.find(([, { $Kind }]) => $Kind === 'EntityContainer')?.[1];
  const sets = elements
    .filter(([, { $Kind }]) => $Kind === 'EntityType')
    .map(([name, element]) => {
      const set = findTarget(csdl, name);
      const isWritable = container?.[name]?.['@Capabilities.InsertRestrictions']?.Insertable === true;
      return { name, declaration: rowInterface(set, element), type: setShape(set, element, isWritable) };
    });
  return { type: objectType(sets), declarations: sets.map(({ declaration }) => declaration) };
}

function rowInterface(set: Target, element: Element): string {
  const members = [...set.properties.values()].map((property) => ({
    ...memberOf(property),
    comment: element[property.name]?.['@Core.Description'],
  }));
  return `${docComment(element['@Core.Description'])}export interface ${typeName(set.name)} ${objectType(members)}`;
}

function setShape(set: Target, element: Element, isWritable: boolean): string {
  const writable = [...set.properties.values()]
    .filter(({ readOnly }) => !readOnly)
    .map((property) => ({ ...memberOf(property), isOptional: property.nullable || property.hasDefault }));
  const navigations = [...set.navigations.values()].map(({ name, target, isCollection }) => {
    const kind = isCollection ? 'many' : element[name]?.$Nullable ? 'optional' : 'one';
    return { name, type: `{ set: ${literalType(target.name)}; kind: ${literalType(kind)} }` };
  });
  return objectType([
    { name: 'row', type: typeName(set.name) },
    { name: 'key', type: set.key.length > 0 ? objectType(set.key.map(memberOf)) : 'never' },
    { name: 'create', type: isWritable ? objectType(writable) : 'never' },
    { name: 'navigations', type: objectType(navigations) },
  ]);
}

/** CSDL cannot say whether an array may be null, so each is taken to be. */
function memberOf({ name, type, nullable }: Property): Member {
  const { edm, isCollection, precision = Infinity } = type;
  const isShort = edm === 'Edm.Decimal' && precision <= DIGITS_OF_A_NUMBER;
  const values = type.enum?.members.map(literalType) ?? [isShort ? 'number' : (TYPES[edm] ?? 'string')];
  const value = unionType(nullable && edm !== 'Edm.Untyped' ? [...values, 'null'] : values);
  return { name, type: isCollection ? `${arrayType(value)} | null` : value };
}
