import type { EdmType, ValueType } from '#model';

const SQL_TYPES: Readonly<Record<EdmType, string>> = {
  'Edm.Binary': 'bytea',
  'Edm.Boolean': 'bool',
  'Edm.Date': 'date',
  'Edm.DateTimeOffset': 'timestamptz',
  'Edm.Decimal': 'numeric',
  'Edm.Double': 'float8',
  'Edm.Duration': 'interval',
  'Edm.Guid': 'uuid',
  'Edm.Int16': 'int2',
  'Edm.Int32': 'int4',
  'Edm.Int64': 'int8',
  'Edm.Single': 'float4',
  'Edm.String': 'text',
  'Edm.TimeOfDay': 'time',
  'Edm.Untyped': 'jsonb',
};

export function primitive(edm: EdmType, sqlName = SQL_TYPES[edm]): ValueType {
  return { edm, isCollection: false, baseName: sqlName, sqlName };
}

export function isEdmType(name: string): name is EdmType {
  return Object.hasOwn(SQL_TYPES, name);
}

export const BOOLEAN = primitive('Edm.Boolean');
export const DATE = primitive('Edm.Date');
export const DECIMAL = primitive('Edm.Decimal');
export const DOUBLE = primitive('Edm.Double');
export const DURATION = primitive('Edm.Duration');
export const INSTANT = primitive('Edm.DateTimeOffset');
export const INT32 = primitive('Edm.Int32');
export const INT64 = primitive('Edm.Int64');
export const JSON_VALUE = primitive('Edm.Untyped');
export const TEXT = primitive('Edm.String');
export const TIME = primitive('Edm.TimeOfDay');
/** An instant as its clock time in UTC, on which no session's time zone has any effect. */
export const UTC_CLOCK = primitive('Edm.DateTimeOffset', 'timestamp');

export function collectionOf(element: ValueType): ValueType {
  return { ...element, isCollection: true, sqlName: `${element.sqlName}[]` };
}

export function elementOf(collection: ValueType): ValueType {
  return { ...collection, isCollection: false, sqlName: collection.sqlName.replace(/\[\]$/, '') };
}

export function isInteger({ edm }: ValueType): boolean {
  return edm === 'Edm.Int16' || edm === 'Edm.Int32' || edm === 'Edm.Int64';
}

export function isFloat({ edm }: ValueType): boolean {
  return edm === 'Edm.Single' || edm === 'Edm.Double';
}

/** The type's name in OData. */
export function typeName(type: ValueType, namespace: string): string {
  const name = type.enum ? `${namespace}.${type.enum.name}` : type.edm;
  return type.isCollection ? `Collection(${name})` : name;
}
