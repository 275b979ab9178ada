import { declaredNavigations } from '../metadata/csdl.js';
import type { EdmType, EntitySet, JsonSchema, Model, Property, ValueType } from '../model.js';
import { isRequired } from '../values/check-values.js';
import { asDescription, reference } from './components.js';

// A string carries NaN and INF, or more digits than a client's own numbers hold.
const SCHEMAS: Record<EdmType, JsonSchema> = {
  'Edm.Binary': { type: 'string', contentEncoding: 'base64url' },
  'Edm.Boolean': { type: 'boolean' },
  'Edm.Date': { type: 'string', format: 'date' },
  'Edm.DateTimeOffset': { type: 'string', format: 'date-time' },
  'Edm.Decimal': { type: ['number', 'string'], format: 'decimal', examples: [0] },
  'Edm.Double': { type: ['number', 'string'], format: 'double', examples: [0] },
  'Edm.Duration': { type: 'string', format: 'duration' },
  'Edm.Guid': { type: 'string', format: 'uuid' },
  'Edm.Int16': { type: 'integer', format: 'int16' },
  'Edm.Int32': { type: 'integer', format: 'int32' },
  'Edm.Int64': { type: ['integer', 'string'], format: 'int64', examples: [0] },
  'Edm.Single': { type: ['number', 'string'], format: 'float', examples: [0] },
  'Edm.String': { type: 'string' },
  'Edm.TimeOfDay': { type: 'string', format: 'time-local', examples: ['14:30:00'] },
  'Edm.Untyped': {},
};

export function elementSchema(type: ValueType): JsonSchema {
  return { ...SCHEMAS[type.edm], enum: type.enum?.members, maxLength: type.maxLength };
}

function orNull(schema: JsonSchema): JsonSchema {
  if (schema.type === undefined) return schema;
  const labels = schema.enum as readonly string[] | undefined;
  return { ...schema, type: [schema.type, 'null'].flat(), enum: labels && [...labels, null] };
}

function propertySchemas(properties: readonly Property[]): Record<string, JsonSchema> {
  return Object.fromEntries(
    properties.map(({ name, type, nullable, readOnly, comment }) => {
      const value = type.isCollection
        ? { type: 'array', items: orNull(elementSchema(type)) }
        : elementSchema(type);
      return [
        name,
        {
          ...(nullable ? orNull(value) : value),
          readOnly: readOnly || undefined,
          description: asDescription(comment),
        },
      ];
    }),
  );
}

/** As it is read. Nothing is required, because `$select` may leave anything out. */
export function entitySchema(readable: Model, set: EntitySet): JsonSchema {
  const navigations = declaredNavigations(readable, set).map(
    ({ name, target, isCollection }): [string, JsonSchema] => {
      const entity = reference('schemas', target.name);
      const schema = isCollection ? { type: 'array', items: entity } : { anyOf: [entity, { type: 'null' }] };
      return [name, { ...schema, description: 'Only with `$expand`.' }];
    },
  );
  return {
    title: set.name,
    description: asDescription(set.comment),
    type: 'object',
    properties: { ...propertySchemas([...set.properties.values()]), ...Object.fromEntries(navigations) },
  };
}

export function valuesSchema(set: EntitySet, kind: 'create' | 'update' | 'replace'): JsonSchema {
  const writable = [...set.properties.values()].filter(
    (property) => !property.readOnly && (kind === 'create' || !set.key.includes(property)),
  );
  const required = kind === 'update' ? [] : writable.filter(isRequired).map(({ name }) => name);
  // A key that the database supplies is not offered, though it is taken.
  const offered = writable.filter((property) => !property.hasDefault || !set.key.includes(property));
  return {
    type: 'object',
    required: required.length > 0 ? required : undefined,
    properties: propertySchemas(offered),
  };
}
