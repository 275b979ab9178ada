import type { ActionParameter, EntitySet, EnumType, Property } from '../model.js';
import { isUpsertable } from '../values/check-values.js';
import { isIdentifier } from '../derive/names.js';

/** The path of a property, which CSDL XML tells from a string and CSDL JSON does not. */
export class PropertyPath {
  constructor(readonly path: string) {}

  toJSON(): string {
    return this.path;
  }
}

export type AnnotationValue = boolean | string | PropertyPath | AnnotationValue[] | AnnotationRecord;

export interface AnnotationRecord {
  [name: string]: AnnotationValue;
}

/** By `@` and the term, as in CSDL JSON. */
export type Annotations = Readonly<Record<`@${string}`, AnnotationValue | undefined>>;

export const VOCABULARIES = ['Core', 'Capabilities', 'Validation'].map((alias) => ({
  alias,
  namespace: `Org.OData.${alias}.V1`,
  address: `https://oasis-tcs.github.io/odata-vocabularies/vocabularies/Org.OData.${alias}.V1`,
}));

// XML cannot hold these, even escaped.
const NOT_IN_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

function printable(text: string): string {
  return text.replace(NOT_IN_XML, '\uFFFD');
}

/** The members of a CSDL enum are identifiers. An enum with other labels is a string with allowed values. */
export function isDeclarable({ members }: EnumType): boolean {
  return members.length > 0 && members.every(isIdentifier);
}

export function description(comment: string | undefined): Annotations {
  return { '@Core.Description': comment && printable(comment) };
}

/** How `$metadata` tells a `timestamp` from a `timestamptz`. */
export const WITHOUT_TIME_ZONE = 'Stored with no time zone, and taken to be UTC.';

export function propertyAnnotations({ comment, readOnly, hasDefault, type }: Property): Annotations {
  const labels = type.enum && !isDeclarable(type.enum) ? type.enum.members : undefined;
  return {
    ...description(comment),
    '@Core.LongDescription': type.baseName === 'timestamp' ? WITHOUT_TIME_ZONE : undefined,
    '@Core.Computed': readOnly || undefined,
    '@Core.ComputedDefaultValue': (hasDefault && !readOnly) || undefined,
    '@Validation.AllowedValues': labels?.map((label) => ({ Value: printable(label) })),
  };
}

export function parameterAnnotations({ required }: ActionParameter): Annotations {
  return required ? {} : { '@Core.OptionalParameter': {} };
}

export function setAnnotations(set: EntitySet): Annotations {
  const unordered = [...set.properties.values()]
    .filter(({ type }) => type.isCollection)
    .map(({ name }) => new PropertyPath(name));
  const writable = !set.readOnly;
  return {
    '@Capabilities.IndexableByKey': set.key.length === 0 ? false : undefined,
    '@Capabilities.SortRestrictions': unordered.length > 0 ? { NonSortableProperties: unordered } : undefined,
    '@Capabilities.InsertRestrictions': { Insertable: writable },
    '@Capabilities.UpdateRestrictions': { Updatable: writable, Upsertable: isUpsertable(set) },
    '@Capabilities.DeleteRestrictions': { Deletable: writable },
  };
}

export const CONTAINER_ANNOTATIONS: Annotations = {
  '@Core.ODataVersions': '4.0 4.01',
  '@Core.ConventionalIDs': true,
  '@Core.DereferenceableIDs': true,
  '@Capabilities.KeyAsSegmentSupported': true,
  '@Capabilities.QuerySegmentSupported': true,
  '@Capabilities.BatchSupported': true,
  '@Capabilities.BatchSupport': {
    Supported: true,
    ContinueOnErrorSupported: true,
    ReferencesInRequestBodiesSupported: true,
    ReferencesAcrossChangeSetsSupported: true,
    EtagReferencesSupported: true,
    SupportedFormats: ['multipart/mixed', 'application/json'],
  },
  '@Capabilities.DeepInsertSupport': { Supported: true, ContentIDSupported: false },
  '@Capabilities.DeepUpdateSupport': { Supported: true, ContentIDSupported: false },
  '@Capabilities.SupportedFormats': ['application/json'],
  '@Capabilities.SupportedMetadataFormats': ['application/xml', 'application/json'],
};
