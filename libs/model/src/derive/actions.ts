import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import type { Config } from '#config';
import type { ActionParameter, CommandAction, EdmType, JsonSchema } from '../model.js';
import { isIdentifier, type NameScope } from './names.js';

const EDM_BY_JSON_TYPE = new Map<unknown, EdmType>([
  ['boolean', 'Edm.Boolean'],
  ['integer', 'Edm.Int64'],
  ['number', 'Edm.Double'],
  ['string', 'Edm.String'],
]);

const EDM_BY_FORMAT = new Map<unknown, EdmType>([
  ['date', 'Edm.Date'],
  ['date-time', 'Edm.DateTimeOffset'],
  ['uuid', 'Edm.Guid'],
]);

/** The user's commands as unbound actions. */
export function commandActions(commands: Config['commands'], names: NameScope): Map<string, CommandAction> {
  const named = names.claimAll(Object.entries(commands), ([commandType]) => commandType);
  return new Map(
    [...named].map(([[commandType, { input }], name]) => {
      const schema = input && jsonSchemaOf(input);
      return [name, { name, commandType, schema, parameters: schema && parametersOf(schema) }];
    }),
  );
}

function jsonSchemaOf(input: StandardSchemaV1): JsonSchema | undefined {
  const { jsonSchema } = input['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  try {
    return jsonSchema?.input({ target: 'draft-2020-12', libraryOptions: { unrepresentable: 'any' } });
  } catch {
    // The standard has a library throw for a schema that it cannot convert.
    return undefined;
  }
}

function parametersOf(schema: JsonSchema): ActionParameter[] | undefined {
  if (schema.type !== 'object' || schema.properties === undefined) return undefined;
  const members = Object.entries(schema.properties as Record<string, JsonSchema>);
  if (!members.every(([name]) => isIdentifier(name))) return undefined;

  return members.map(([name, member]) => {
    const required = Array.isArray(schema.required) && schema.required.includes(name);
    const [value, acceptsNull] = withoutNull(member);
    const isCollection = value.type === 'array';
    const [element, nullable] = isCollection
      ? withoutNull((value.items ?? {}) as JsonSchema)
      : [value, acceptsNull];
    return { name, edm: edmOf(element), isCollection, nullable, required };
  });
}

/** The one alternative to null, and whether null is allowed. Several alternatives give the empty schema. */
function withoutNull(schema: JsonSchema): [JsonSchema, boolean] {
  const alternatives = Array.isArray(schema.anyOf)
    ? (schema.anyOf as JsonSchema[])
    : [schema.type].flat().map((type): JsonSchema => ({ ...schema, type }));
  const values = alternatives.filter(({ type }) => type !== 'null');
  return [values.length === 1 && values[0] ? values[0] : {}, values.length < alternatives.length];
}

function edmOf(schema: JsonSchema): EdmType {
  return EDM_BY_FORMAT.get(schema.format) ?? EDM_BY_JSON_TYPE.get(schema.type) ?? 'Edm.Untyped';
}
