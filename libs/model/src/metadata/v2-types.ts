import type { EdmType, ValueType } from '../model.js';

export type V2Type =
  | Exclude<EdmType, 'Edm.Date' | 'Edm.DateTimeOffset' | 'Edm.Duration' | 'Edm.TimeOfDay' | 'Edm.Untyped'>
  | 'Edm.DateTime'
  | 'Edm.Time';

/** The namespace of the attributes and elements that v2 writes with the prefix `m`. */
export const V2_METADATA_NAMESPACE = 'http://schemas.microsoft.com/ado/2007/08/dataservices/metadata';

/** OData v2 has no arrays and no open values, so those travel as their JSON text. */
export function isJsonText({ edm, isCollection }: ValueType): boolean {
  return isCollection || edm === 'Edm.Untyped';
}

export function v2TypeOf({ edm, isCollection }: ValueType): V2Type {
  if (isCollection) return 'Edm.String';
  switch (edm) {
    case 'Edm.Date':
    case 'Edm.DateTimeOffset':
      return 'Edm.DateTime';
    case 'Edm.TimeOfDay':
      return 'Edm.Time';
    case 'Edm.Duration':
    case 'Edm.Untyped':
      return 'Edm.String';
    default:
      return edm;
  }
}
