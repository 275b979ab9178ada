import type { EntitySet, ValueType } from '#model';
import { escapeName, escapeText } from '../xml-escapes.js';
import { itemsOf, membersOf, textOf } from './json-parts.js';

/** What the model knows of a value. Where it knows nothing, the JSON's own shape is followed. */
export interface Content {
  /** Of an entity, or of each in a collection. */
  readonly set?: EntitySet;
  readonly type?: ValueType;
}

const DECLARATION = '<?xml version="1.0" encoding="utf-8"?>\n';
const NAMESPACES = ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

/** JSON text as a document whose root has this name. */
export function xmlDocument(name: string, json: string, content: Content = {}): string {
  return DECLARATION + element(name, json, content, NAMESPACES);
}

/** The same for `{ Count, Results }`. */
export function countedXmlDocument(json: string, content: Content): string {
  const members = [...membersOf(json)].map(([name, value]) =>
    element(name, value, name === 'Results' ? content : {}),
  );
  return `${DECLARATION}<Page${NAMESPACES}>${members.join('')}</Page>`;
}

function element(name: string, json: string, content: Content, attributes = ''): string {
  const tag = escapeName(name.replace('@odata.', '.'));
  if (json === 'null') return `<${tag}${attributes} xsi:nil="true"/>`;
  return `<${tag}${attributes}>${inside(json, content)}</${tag}>`;
}

function inside(json: string, { set, type }: Content): string {
  if (type?.edm === 'Edm.Untyped' && !type.isCollection) return escapeText(json);
  if (json.startsWith('[')) {
    const each = { set, type: type && { ...type, isCollection: false } };
    return itemsOf(json)
      .map((item) => element('Item', item, each))
      .join('');
  }
  if (!json.startsWith('{')) return escapeText(textOf(json));
  const members = [...membersOf(json)].map(([name, value]) =>
    element(name, value, { set: set?.navigations.get(name)?.target, type: set?.properties.get(name)?.type }),
  );
  return members.join('');
}
