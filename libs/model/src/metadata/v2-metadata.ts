import { create } from 'xmlbuilder2';
import type { EntitySet, Model, Property } from '../model.js';
import { entityType, propertyType } from './csdl.js';
import { type Association, associationsOf, v2SetsOf } from './v2-associations.js';
import { isJsonText, V2_METADATA_NAMESPACE, v2TypeOf } from './v2-types.js';

type Element = ReturnType<typeof create>;

const EDMX = 'http://schemas.microsoft.com/ado/2007/06/edmx';
const EDM = 'http://schemas.microsoft.com/ado/2008/09/edm';
const ANNOTATION = 'http://schemas.microsoft.com/ado/2009/02/edm/annotation';

/** `$metadata` as EDMX 1.0. */
export function v2MetadataXml(model: Model): string {
  const root = create({ version: '1.0', encoding: 'utf-8' }).ele(EDMX, 'edmx:Edmx', { Version: '1.0' });
  const schema = root
    .ele(EDMX, 'edmx:DataServices')
    .att(V2_METADATA_NAMESPACE, 'm:DataServiceVersion', '2.0')
    .ele(EDM, 'Schema', { Namespace: model.namespace });
  const associations = associationsOf(model);
  for (const set of v2SetsOf(model)) addEntityType(schema, model, set, associations);
  for (const association of associations) addAssociation(schema, model, association);
  addContainer(schema, model, associations);
  return root.end({ prettyPrint: true });
}

/** Whether the database numbers the set's rows by this property. */
export function isIdentity({ key }: EntitySet, property: Property): boolean {
  return key.includes(property) && property.hasDefault && property.type.edm.startsWith('Edm.Int');
}

function addEntityType(
  schema: Element,
  model: Model,
  set: EntitySet,
  associations: readonly Association[],
): void {
  const element = schema.ele('EntityType', { Name: set.typeName });
  addPropertyRefs(element.ele('Key'), keyNames(set));
  for (const property of set.properties.values()) addProperty(element, model, set, property);
  for (const { name, ends } of associations) {
    for (const [from, to] of [ends, [ends[1], ends[0]]] as const) {
      if (from.set !== set || !from.navigation) continue;
      element.ele('NavigationProperty', {
        Name: from.navigation.name,
        Relationship: `${model.namespace}.${name}`,
        FromRole: from.role,
        ToRole: to.role,
      });
    }
  }
}

function addProperty(parent: Element, model: Model, set: EntitySet, property: Property): void {
  const type = v2TypeOf(property.type);
  const { maxLength, precision, scale } = propertyType(model, property);
  const isKey = set.key.includes(property);
  const element = parent.ele('Property', {
    Name: property.name,
    Type: type,
    Nullable: property.nullable && !isKey,
    ...(!isJsonText(property.type) && {
      MaxLength: maxLength,
      Precision: type === 'Edm.String' ? undefined : precision,
      Scale: scale === 'variable' ? undefined : scale,
    }),
  });
  const pattern = isIdentity(set, property) ? 'Identity' : property.readOnly && !isKey && 'Computed';
  if (pattern) element.att(ANNOTATION, 'annotation:StoreGeneratedPattern', pattern);
}

function addAssociation(schema: Element, model: Model, { name, ends, foreignKey }: Association): void {
  const element = schema.ele('Association', { Name: name });
  for (const { role, set, multiplicity, cascades } of ends) {
    const end = element.ele('End', { Role: role, Type: entityType(model, set), Multiplicity: multiplicity });
    if (cascades) end.ele('OnDelete', { Action: 'Cascade' });
  }
  if (!foreignKey) return;
  const [dependent, principal] = ends;
  const constraint = element.ele('ReferentialConstraint');
  addPropertyRefs(constraint.ele('Principal', { Role: principal.role }), keyNames(principal.set));
  addPropertyRefs(constraint.ele('Dependent', { Role: dependent.role }), foreignKey);
}

function addContainer(schema: Element, model: Model, associations: readonly Association[]): void {
  const container = schema
    .ele('EntityContainer', { Name: model.containerName })
    .att(V2_METADATA_NAMESPACE, 'm:IsDefaultEntityContainer', 'true');
  for (const set of v2SetsOf(model))
    container.ele('EntitySet', { Name: set.name, EntityType: entityType(model, set) });
  for (const { name, ends } of associations) {
    const element = container.ele('AssociationSet', {
      Name: name,
      Association: `${model.namespace}.${name}`,
    });
    for (const { role, set } of ends) element.ele('End', { Role: role, EntitySet: set.name });
  }
}

function addPropertyRefs(parent: Element, names: readonly string[]): void {
  for (const name of names) parent.ele('PropertyRef', { Name: name });
}

function keyNames({ key }: EntitySet): string[] {
  return key.map(({ name }) => name);
}
