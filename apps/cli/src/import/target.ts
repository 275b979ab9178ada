import { didYouMean, StartupError } from '#errors';
import type { JsonObject } from '#json';
import { type EdmType, type Property, WITHOUT_TIME_ZONE } from '#model';

/** A set, as far as `$metadata` tells of it: enough to check rows without sending them. */
export interface Target {
  readonly name: string;
  readonly key: readonly Property[];
  readonly properties: ReadonlyMap<string, Property>;
  readonly navigations: ReadonlyMap<string, Relation>;
}

export interface Relation {
  readonly name: string;
  readonly target: Target;
  readonly isCollection: boolean;
  readonly partner: string | undefined;
  /** Each foreign-key property of this side, with the target's property that it refers to. */
  readonly foreignKey: readonly (readonly [string, string])[];
}

interface Member {
  readonly $Kind?: string;
  readonly $Type?: string;
  readonly $Collection?: boolean;
  readonly $Nullable?: boolean;
  readonly $MaxLength?: number;
  readonly $Precision?: number;
  readonly $Scale?: number;
  readonly $Partner?: string;
  readonly $ReferentialConstraint?: Record<string, string>;
  readonly '@Core.Computed'?: boolean;
  readonly '@Core.ComputedDefaultValue'?: boolean;
  readonly '@Core.LongDescription'?: string;
  readonly '@Validation.AllowedValues'?: { Value: string }[];
}

type Element = { readonly $Kind: string; readonly $Key?: string[] } & Record<string, Member>;
type Schema = Readonly<Record<string, Element | undefined>>;

export function findTarget(csdl: JsonObject, name: string): Target {
  const schema = csdl.Laneway as unknown as Schema;
  const names = Object.keys(schema).filter((known) => schema[known]?.$Kind === 'EntityType');
  if (!names.includes(name)) {
    throw new StartupError(`There is no set '${name}' that you may read.${didYouMean(name, names)}`);
  }
  return readTarget(schema, name, new Map());
}

function readTarget(schema: Schema, name: string, known: Map<string, Target>): Target {
  const existing = known.get(name);
  if (existing) return existing;
  const [properties, navigations, key] = [
    new Map<string, Property>(),
    new Map<string, Relation>(),
    [] as Property[],
  ];
  const target = { name, key, properties, navigations };
  known.set(name, target);

  for (const [memberName, member] of membersOf(schema[name])) {
    if (member.$Kind !== 'NavigationProperty')
      properties.set(memberName, readProperty(schema, memberName, member));
    else {
      navigations.set(memberName, {
        name: memberName,
        target: readTarget(schema, unqualified(member.$Type), known),
        isCollection: member.$Collection ?? false,
        partner: member.$Partner,
        foreignKey: Object.entries(member.$ReferentialConstraint ?? {}),
      });
    }
  }
  key.push(...(schema[name]?.$Key ?? []).flatMap((part) => properties.get(part) ?? []));
  return target;
}

function readProperty(schema: Schema, name: string, member: Member): Property {
  const { $Type: type = 'Edm.String', $MaxLength: maxLength, $Precision: precision, $Scale: scale } = member;
  const isEnum = !type.startsWith('Edm.');
  const labels = isEnum
    ? membersOf(schema[unqualified(type)]).map(([label]) => label)
    : member['@Validation.AllowedValues']?.map(({ Value }) => Value);
  return {
    name,
    sqlName: '',
    nullable: member.$Nullable ?? false,
    readOnly: member['@Core.Computed'] ?? false,
    hasDefault: member['@Core.Computed'] ?? member['@Core.ComputedDefaultValue'] ?? false,
    type: {
      edm: isEnum ? 'Edm.String' : (type as EdmType),
      isCollection: member.$Collection ?? false,
      baseName: member['@Core.LongDescription'] === WITHOUT_TIME_ZONE ? 'timestamp' : '',
      sqlName: '',
      enum: labels && { name, members: labels },
      maxLength,
      precision,
      scale,
    },
  };
}

function membersOf(element: Element | undefined): [string, Member][] {
  return Object.entries(element ?? {}).filter((entry): entry is [string, Member] => /^[^$@]/.test(entry[0]));
}

function unqualified(type = ''): string {
  return type.slice(type.indexOf('.') + 1);
}
