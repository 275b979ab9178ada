import { SaxesParser } from 'saxes';
import { LanewayError } from '#errors';
import type { Json, JsonObject } from '#json';
import { V2_METADATA_NAMESPACE } from '#model';
import { v2 } from '#query';

interface XmlElement {
  readonly namespace: string;
  readonly name: string;
  /** By their local names. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: XmlElement[];
  text: string;
}

const RELATED = `${v2.DATA_NAMESPACE}/related/`;

/** An Atom entry, a `<uri>` or a single property, as the verbose JSON that says the same. */
export function verboseFromXml(text: string, nesting: number): Json {
  const root = parseXml(text, nesting);
  if (root.namespace === v2.ATOM_NAMESPACE && root.name === 'entry') return entryOf(root);
  if (root.namespace === v2.DATA_NAMESPACE) return Object.fromEntries([memberOf(root)]);
  throw malformed("it must be an Atom entry, or an element in OData's namespace");
}

function entryOf(entry: XmlElement): JsonObject {
  const values = childrenOf(entry, v2.ATOM_NAMESPACE, 'content')
    .concat(entry)
    .flatMap((parent) => childrenOf(parent, V2_METADATA_NAMESPACE, 'properties'))
    .flatMap(({ children }) => children.map(memberOf));
  const related = new Map<string, Json>();
  for (const link of childrenOf(entry, v2.ATOM_NAMESPACE, 'link')) {
    const rel = link.attributes.get('rel') ?? '';
    if (!rel.startsWith(RELATED)) continue;
    const name = rel.slice(RELATED.length);
    const [earlier, target] = [related.get(name), targetOf(link, name)];
    if (earlier === undefined) related.set(name, target);
    else if (Array.isArray(earlier)) earlier.push(...[target].flat());
    else related.set(name, [earlier, target].flat());
  }
  const [id] = childrenOf(entry, v2.ATOM_NAMESPACE, 'id');
  const metadata: [string, Json][] = id?.text.trim() ? [['__metadata', { uri: id.text.trim() }]] : [];
  return Object.fromEntries([...metadata, ...values, ...related]);
}

function targetOf(link: XmlElement, name: string): Json {
  const uri = link.attributes.get('href') ?? '';
  const [inline] = childrenOf(link, V2_METADATA_NAMESPACE, 'inline');
  if (!inline) {
    // A link that ends in the navigation's own name is the one that was read, and binds nothing.
    if (uri.endsWith(`)/${encodeURIComponent(name)}`)) return { __deferred: { uri } };
    return uri === '' ? null : { __metadata: { uri } };
  }
  const [content] = inline.children;
  if (!content) return null;
  return content.name === 'feed'
    ? childrenOf(content, v2.ATOM_NAMESPACE, 'entry').map(entryOf)
    : entryOf(content);
}

function memberOf({ name, attributes, children, text }: XmlElement): [string, Json] {
  if (children.length > 0 || name === '__proto__') throw malformed(`<${name}> is not a primitive property`);
  return [name, attributes.get('null') === 'true' ? null : text];
}

function childrenOf({ children }: XmlElement, namespace: string, name: string): XmlElement[] {
  return children.filter((child) => child.namespace === namespace && child.name === name);
}

function parseXml(text: string, nesting: number): XmlElement {
  const parser = new SaxesParser({ xmlns: true });
  const roots: XmlElement[] = [];
  const open: XmlElement[] = [];
  const addText = (piece: string): void => {
    const current = open.at(-1);
    if (current) current.text += piece;
  };
  parser.on('error', (error) => {
    throw malformed(error.message.replace(/\.$/, ''));
  });
  parser.on('doctype', () => {
    throw malformed('a DOCTYPE is not allowed');
  });
  parser.on('opentag', (tag) => {
    if (open.length >= nesting)
      throw new LanewayError(
        'LimitExceeded',
        `The XML is nested deeper than ${nesting} levels (limits.nesting).`,
      );
    const attributes = new Map(Object.values(tag.attributes).map(({ local, value }) => [local, value]));
    const element = { namespace: tag.uri, name: tag.local, attributes, children: [], text: '' };
    (open.at(-1)?.children ?? roots).push(element);
    open.push(element);
  });
  parser.on('closetag', () => void open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(text).close();
  if (!roots[0]) throw malformed('it has no element');
  return roots[0];
}

function malformed(problem: string): LanewayError {
  return new LanewayError('BadRequest', `The XML body cannot be read: ${problem}.`);
}
