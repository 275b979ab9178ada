import type { EdmType, ValueType } from '#model';
import { literalTypeOf } from '#odata';

/** Values of one family can be compared with each other. */
export type Family =
  'binary' | 'boolean' | 'date' | 'duration' | 'guid' | 'instant' | 'json' | 'number' | 'text' | 'time';

const FAMILIES: Readonly<Record<EdmType, Family>> = {
  'Edm.Binary': 'binary',
  'Edm.Boolean': 'boolean',
  'Edm.Date': 'date',
  'Edm.DateTimeOffset': 'instant',
  'Edm.Decimal': 'number',
  'Edm.Double': 'number',
  'Edm.Duration': 'duration',
  'Edm.Guid': 'guid',
  'Edm.Int16': 'number',
  'Edm.Int32': 'number',
  'Edm.Int64': 'number',
  'Edm.Single': 'number',
  'Edm.String': 'text',
  'Edm.TimeOfDay': 'time',
  'Edm.Untyped': 'json',
};

export function familyOf({ edm }: Pick<ValueType, 'edm'>): Family {
  return FAMILIES[edm];
}

/** Whether bare text, such as a path segment or a claim, is a value of the type's family. */
export function spells(text: string, type: ValueType): boolean {
  const family = familyOf(type);
  if (family === 'text' || family === 'json') return true;
  if (family === 'boolean') return /^(?:true|false)$/i.test(text);
  if (family === 'binary') return /^[\w-]*={0,2}$/.test(text);
  const edm = literalTypeOf(text);
  return edm !== undefined && FAMILIES[edm] === family;
}
