import type { UseQueryResult } from '@tanstack/react-query';
import { useReading } from '../gateway/readings.js';
import { get } from '../gateway/requests.js';

export type Kind =
  | 'text'
  | 'number'
  | 'boolean'
  | 'choice'
  | 'guid'
  | 'date'
  | 'time'
  | 'instant'
  | 'duration'
  | 'binary'
  | 'json';

export interface Property {
  readonly name: string;
  /** Of the elements, for a list. */
  readonly kind: Kind;
  readonly isList: boolean;
  readonly nullable: boolean;
  readonly readOnly: boolean;
  readonly choices?: readonly string[];
  readonly scale?: number;
  readonly description?: string;
}

export interface Navigation {
  readonly name: string;
  readonly target: string;
  readonly isMany: boolean;
}

export interface EntitySet {
  readonly name: string;
  readonly description?: string;
  readonly key: readonly string[];
  readonly updatable: boolean;
  readonly properties: readonly Property[];
  readonly navigations: readonly Navigation[];
}

export type Sets = ReadonlyMap<string, EntitySet>;

/** A node of CSDL JSON. Its members that begin with neither `$` nor `@` are further nodes. */
interface Csdl {
  readonly $EntityContainer?: string;
  readonly $Kind?: string;
  readonly $Type?: string;
  readonly $Key?: string[];
  readonly $Collection?: boolean;
  readonly $Nullable?: boolean;
  readonly $Scale?: number;
  readonly $NavigationPropertyBinding?: Record<string, string>;
  readonly '@Core.Description'?: string;
  readonly '@Core.Computed'?: boolean;
  readonly '@Validation.AllowedValues'?: { Value: string }[];
  readonly '@Capabilities.UpdateRestrictions'?: { Updatable: boolean };
}

const KINDS: Readonly<Record<string, Kind>> = {
  'Edm.Boolean': 'boolean',
  'Edm.Int16': 'number',
  'Edm.Int32': 'number',
  'Edm.Int64': 'number',
  'Edm.Decimal': 'number',
  'Edm.Single': 'number',
  'Edm.Double': 'number',
  'Edm.Guid': 'guid',
  'Edm.Date': 'date',
  'Edm.TimeOfDay': 'time',
  'Edm.DateTimeOffset': 'instant',
  'Edm.Duration': 'duration',
  'Edm.Binary': 'binary',
  'Edm.Untyped': 'json',
};

export function useSets(): UseQueryResult<Sets> {
  return useReading(['sets'], async (signal) =>
    setsIn(await get<Csdl>('/odata/v4/$metadata?$format=json', signal)),
  );
}

function membersOf(node: Csdl = {}): [string, Csdl][] {
  return Object.entries(node as Record<string, Csdl>).filter(([name]) => !/^[$@]/.test(name));
}

function setsIn(metadata: Csdl): Sets {
  const declared = new Map<string, Csdl>(
    membersOf(metadata).flatMap(([namespace, schema]) =>
      membersOf(schema).map(([name, node]) => [`${namespace}.${name}`, node] as const),
    ),
  );

  function propertyOf([name, node]: [string, Csdl]): Property {
    const labels = membersOf(declared.get(node.$Type ?? '')).map(([label]) => label);
    const choices = labels.length > 0 ? labels : node['@Validation.AllowedValues']?.map(({ Value }) => Value);
    return {
      name,
      kind: choices ? 'choice' : (KINDS[node.$Type ?? ''] ?? 'text'),
      isList: node.$Collection ?? false,
      nullable: node.$Nullable ?? false,
      readOnly: node['@Core.Computed'] ?? false,
      choices,
      scale: node.$Scale,
      description: node['@Core.Description'],
    };
  }

  function setOf([name, node]: [string, Csdl]): EntitySet {
    const type = declared.get(node.$Type ?? '');
    const members = membersOf(type);
    return {
      name,
      description: type?.['@Core.Description'],
      key: type?.$Key ?? [],
      updatable: node['@Capabilities.UpdateRestrictions']?.Updatable ?? false,
      properties: members.filter(([, { $Kind }]) => $Kind === undefined).map(propertyOf),
      navigations: members.flatMap(([member, { $Kind, $Collection: isMany = false }]) => {
        const target = $Kind && node.$NavigationPropertyBinding?.[member];
        return target ? [{ name: member, target, isMany }] : [];
      }),
    };
  }

  const sets = membersOf(declared.get(metadata.$EntityContainer ?? '')).filter(
    ([, { $Collection }]) => $Collection,
  );
  return new Map(sets.map((member) => [member[0], setOf(member)]));
}
