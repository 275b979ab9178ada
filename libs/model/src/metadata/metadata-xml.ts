import { create } from 'xmlbuilder2';
import type { CommandAction, EntitySet, Model, Navigation } from '../model.js';
import {
  type Annotations,
  type AnnotationValue,
  CONTAINER_ANNOTATIONS,
  description,
  parameterAnnotations,
  propertyAnnotations,
  PropertyPath,
  setAnnotations,
  VOCABULARIES,
} from './annotations.js';
import * as csdl from './csdl.js';

type Element = ReturnType<typeof create>;

const EDMX = 'http://docs.oasis-open.org/odata/ns/edmx';
const EDM = 'http://docs.oasis-open.org/odata/ns/edm';

/** `$metadata` as CSDL XML. */
export function metadataXml(model: Model, { version = '4.0' }: csdl.MetadataOptions = {}): string {
  const root = create({ version: '1.0', encoding: 'utf-8' }).ele(EDMX, 'edmx:Edmx', { Version: version });
  for (const { address, namespace, alias } of VOCABULARIES) {
    root
      .ele(EDMX, 'edmx:Reference', { Uri: `${address}.xml` })
      .ele(EDMX, 'edmx:Include', { Namespace: namespace, Alias: alias });
  }

  const schema = root.ele(EDMX, 'edmx:DataServices').ele(EDM, 'Schema', { Namespace: model.namespace });
  for (const { name, members } of csdl.declaredEnums(model)) {
    const element = schema.ele('EnumType', { Name: name });
    members.forEach((member, index) => element.ele('Member', { Name: member, Value: index }));
  }
  for (const set of model.sets.values()) addEntityType(schema, model, set);
  for (const action of model.actions.values()) addAction(schema, action);
  addContainer(schema, model);
  return root.end({ prettyPrint: true });
}

function typeUse({
  type,
  isCollection,
  nullable,
  maxLength,
  precision,
  scale,
}: csdl.TypeUse): Record<string, unknown> {
  return {
    Type: isCollection ? `Collection(${type})` : type,
    Nullable: nullable && !isCollection ? undefined : nullable,
    MaxLength: maxLength,
    Precision: precision,
    Scale: scale,
  };
}

function addEntityType(schema: Element, model: Model, set: EntitySet): void {
  const element = schema.ele('EntityType', { Name: set.typeName });
  if (set.key.length > 0) {
    const key = element.ele('Key');
    for (const { name } of set.key) key.ele('PropertyRef', { Name: name });
  }
  for (const property of set.properties.values()) {
    const attributes = { Name: property.name, ...typeUse(csdl.propertyType(model, property)) };
    annotate(element.ele('Property', attributes), propertyAnnotations(property));
  }
  for (const navigation of csdl.declaredNavigations(model, set)) addNavigation(element, model, navigation);
  annotate(element, description(set.comment));
}

function addNavigation(entityType: Element, model: Model, navigation: Navigation): void {
  const element = entityType.ele('NavigationProperty', {
    Name: navigation.name,
    ...typeUse({ ...navigation, type: csdl.entityType(model, navigation.target) }),
    ...(navigation.isCollection && { Nullable: undefined }),
    Partner: navigation.partner,
  });
  for (const [dependent, principal] of csdl.referentialConstraints(navigation)) {
    element.ele('ReferentialConstraint', { Property: dependent, ReferencedProperty: principal });
  }
  const onDelete = csdl.onDeleteOf(navigation);
  if (onDelete) element.ele('OnDelete', { Action: onDelete });
}

function addAction(schema: Element, action: CommandAction): void {
  const element = schema.ele('Action', { Name: action.name });
  for (const parameter of csdl.parametersOf(action)) {
    const attributes = { Name: parameter.name, ...typeUse(csdl.parameterType(parameter)) };
    annotate(element.ele('Parameter', attributes), parameterAnnotations(parameter));
  }
  element.ele('ReturnType', typeUse(csdl.ACTION_RESULT));
}

function addContainer(schema: Element, model: Model): void {
  const container = schema.ele('EntityContainer', { Name: model.containerName });
  for (const set of model.sets.values()) {
    const element = container.ele('EntitySet', { Name: set.name, EntityType: csdl.entityType(model, set) });
    for (const { name, target } of csdl.declaredNavigations(model, set)) {
      element.ele('NavigationPropertyBinding', { Path: name, Target: target.name });
    }
    annotate(element, setAnnotations(set));
  }
  for (const { name } of model.actions.values()) {
    container.ele('ActionImport', { Name: name, Action: `${model.namespace}.${name}` });
  }
  annotate(container, CONTAINER_ANNOTATIONS);
}

function annotate(element: Element, annotations: Annotations): void {
  for (const [term, value] of Object.entries(annotations)) {
    if (value !== undefined) setValue(element.ele('Annotation', { Term: term.slice(1) }), value);
  }
}

/** As an attribute where that is faithful: a parser turns line breaks and tabs in one into spaces. */
function setValue(element: Element, value: AnnotationValue): void {
  if (typeof value === 'boolean') element.att('Bool', String(value));
  else if (typeof value === 'string' && !/[\t\n\r]/.test(value)) element.att('String', literalText(value));
  else addValue(element, value);
}

function addValue(parent: Element, value: AnnotationValue): void {
  if (typeof value === 'boolean') parent.ele('Bool').txt(String(value));
  else if (typeof value === 'string') parent.ele('String').txt(literalText(value));
  else if (value instanceof PropertyPath) parent.ele('PropertyPath').txt(value.path);
  else if (Array.isArray(value)) {
    const collection = parent.ele('Collection');
    for (const item of value) addValue(collection, item);
  } else {
    const record = parent.ele('Record');
    for (const [name, member] of Object.entries(value))
      setValue(record.ele('PropertyValue', { Property: name }), member);
  }
}

/** The builder leaves alone an ampersand that looks like the start of an entity, so it is escaped beforehand. */
function literalText(text: string): string {
  return text.replaceAll('&', '&amp;');
}
