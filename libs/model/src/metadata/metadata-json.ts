import type { CommandAction, EntitySet, EnumType, Model, Navigation } from '../model.js';
import {
  CONTAINER_ANNOTATIONS,
  description,
  parameterAnnotations,
  propertyAnnotations,
  setAnnotations,
  VOCABULARIES,
} from './annotations.js';
import * as csdl from './csdl.js';

/** `$metadata` as the text of CSDL JSON. */
export function metadataJson(model: Model, { version = '4.0' }: csdl.MetadataOptions = {}): string {
  const references = VOCABULARIES.map(({ address, namespace, alias }) => [
    `${address}.json`,
    { $Include: [{ $Namespace: namespace, $Alias: alias }] },
  ]);
  return JSON.stringify({
    $Version: version,
    $Reference: Object.fromEntries(references) as object,
    $EntityContainer: `${model.namespace}.${model.containerName}`,
    [model.namespace]: {
      ...byName(csdl.declaredEnums(model), enumType),
      ...Object.fromEntries([...model.sets.values()].map((set) => [set.typeName, entityType(model, set)])),
      ...byName(model.actions.values(), action),
      [model.containerName]: container(model),
    },
  });
}

function byName<Item extends { name: string }>(
  items: Iterable<Item>,
  describe: (item: Item) => unknown,
): object {
  return Object.fromEntries(Array.from(items, (item) => [item.name, describe(item)]));
}

/** CSDL JSON leaves out what is the default. */
function typeUse({ type, isCollection, nullable, maxLength, precision, scale }: csdl.TypeUse): object {
  return {
    $Type: type === 'Edm.String' ? undefined : type,
    $Collection: isCollection || undefined,
    $Nullable: nullable || undefined,
    $MaxLength: maxLength,
    $Precision: precision,
    $Scale: scale === 'variable' ? undefined : scale,
  };
}

function enumType({ members }: EnumType): object {
  return { $Kind: 'EnumType', ...Object.fromEntries(members.map((member, index) => [member, index])) };
}

function entityType(model: Model, set: EntitySet): object {
  return {
    $Kind: 'EntityType',
    $Key: set.key.length > 0 ? set.key.map((property) => property.name) : undefined,
    ...description(set.comment),
    ...byName(set.properties.values(), (property) => ({
      ...typeUse(csdl.propertyType(model, property)),
      ...propertyAnnotations(property),
    })),
    ...byName(csdl.declaredNavigations(model, set), (navigation) => navigationProperty(model, navigation)),
  };
}

function navigationProperty(model: Model, navigation: Navigation): object {
  const constraints = csdl.referentialConstraints(navigation);
  return {
    $Kind: 'NavigationProperty',
    ...typeUse({ ...navigation, type: csdl.entityType(model, navigation.target) }),
    $Partner: navigation.partner,
    $ReferentialConstraint: constraints.length > 0 ? Object.fromEntries(constraints) : undefined,
    $OnDelete: csdl.onDeleteOf(navigation),
  };
}

function action(command: CommandAction): object {
  const parameters = csdl.parametersOf(command).map((parameter) => ({
    $Name: parameter.name,
    ...typeUse(csdl.parameterType(parameter)),
    ...parameterAnnotations(parameter),
  }));
  return [
    {
      $Kind: 'Action',
      $Parameter: parameters.length > 0 ? parameters : undefined,
      $ReturnType: typeUse(csdl.ACTION_RESULT),
    },
  ];
}

function container(model: Model): object {
  return {
    $Kind: 'EntityContainer',
    ...CONTAINER_ANNOTATIONS,
    ...byName(model.sets.values(), (set) => {
      const navigations = csdl.declaredNavigations(model, set);
      return {
        $Collection: true,
        $Type: csdl.entityType(model, set),
        $NavigationPropertyBinding:
          navigations.length > 0 ? byName(navigations, ({ target }) => target.name) : undefined,
        ...setAnnotations(set),
      };
    }),
    ...byName(model.actions.values(), ({ name }) => ({ $Action: `${model.namespace}.${name}` })),
  };
}
