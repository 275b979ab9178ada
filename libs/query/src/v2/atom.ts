import type { Json } from '#json';
import { type EntitySet, type Property, v2TypeOf } from '#model';
import { XML_TYPE } from '../requests/negotiate.js';
import type { Entry, Feed, Link, Notation, Written } from './entries.js';
import { textOf } from './values.js';
import {
  ATOM_NAMESPACE,
  ATOM_TYPE,
  attributes,
  DATA_NAMESPACE,
  element,
  escapeXml,
  PREFIXES,
  XML_DECLARATION,
} from './xml.js';

export const SERVICE_TYPE = 'application/atomsvc+xml';

const IN_ATOM = ` xmlns="${ATOM_NAMESPACE}"${PREFIXES}`;
const IN_DATA = ` xmlns="${DATA_NAMESPACE}"${PREFIXES}`;

/** Feeds and entries are Atom. Links and single properties are plain XML. */
export const ATOM: Notation = {
  feed: (feed) => document(`${ATOM_TYPE};type=feed`, feedXml(feed, updatedNow(), IN_ATOM)),
  entry: (entry) => document(`${ATOM_TYPE};type=entry`, entryXml(entry, updatedNow(), IN_ATOM)),
  links: (feed) => document(XML_TYPE, linksXml(feed)),
  link: ({ uri = '' }) => document(XML_TYPE, [`<uri${IN_DATA}>${escapeXml(uri)}</uri>`]),
  property: (property, value) => document(XML_TYPE, [propertyXml(property, value, PREFIXES)]),
  service: (root, sets) => document(SERVICE_TYPE, serviceXml(root, sets)),
};

function document(type: string, content: Iterable<string>): Written {
  function* pieces(): Iterable<string> {
    yield XML_DECLARATION;
    yield* content;
  }
  return { type, pieces: pieces() };
}

/** Atom demands this element, and a row does not say when it was changed. */
function updatedNow(): string {
  return element('updated', new Date().toISOString().replace(/\.\d+/, ''));
}

function* feedXml(feed: Feed, updated: string, namespaces = ''): Iterable<string> {
  const { title, uri, entries, count, next } = feed;
  yield `<feed${namespaces}>${element('id', uri ?? '')}${element('title', title)}${updated}`;
  yield linkXml('self', uri) + element('m:count', count);
  for (const entry of entries) yield* entryXml(entry, updated);
  yield `${linkXml('next', next)}</feed>`;
}

function* entryXml(entry: Entry, updated: string, namespaces = ''): Iterable<string> {
  const { uri, type, etag, values, links } = entry;
  yield `<entry${namespaces}${attributes({ 'm:etag': etag })}>${element('id', uri ?? '')}<title/>${updated}`;
  yield `<author><name/></author>${linkXml('edit', uri)}`;
  for (const link of links) yield* navigationXml(link, updated);
  yield `<category${attributes({ term: type, scheme: `${DATA_NAMESPACE}/scheme` })}/>`;
  const properties = values.map(([property, value]) => propertyXml(property, value)).join('');
  yield `<content type="${XML_TYPE}"><m:properties>${properties}</m:properties></content></entry>`;
}

function* navigationXml({ navigation, uri = '', content }: Link, updated: string): Iterable<string> {
  const { name, isCollection } = navigation;
  const type = `${ATOM_TYPE};type=${isCollection ? 'feed' : 'entry'}`;
  const opening = `<link${attributes({ rel: `${DATA_NAMESPACE}/related/${name}`, type, title: name, href: uri })}`;
  yield content === undefined ? `${opening}/>` : `${opening}><m:inline>`;
  if (content) yield* 'entries' in content ? feedXml(content, updated) : entryXml(content, updated);
  if (content !== undefined) yield '</m:inline></link>';
}

function linkXml(rel: string, href: string | undefined): string {
  return href === undefined ? '' : `<link${attributes({ rel, href })}/>`;
}

function propertyXml({ name, type }: Property, value: Json, namespaces = ''): string {
  const edm = v2TypeOf(type);
  const text = value === null ? undefined : textOf(type, value);
  const stated = attributes({
    'm:type': edm === 'Edm.String' ? undefined : edm,
    'm:null': text === undefined ? 'true' : undefined,
    'xml:space': text === text?.trim() ? undefined : 'preserve',
  });
  return `<d:${name}${namespaces}${stated}${text === undefined ? '/>' : `>${escapeXml(text)}</d:${name}>`}`;
}

function* linksXml({ entries, count, next }: Feed): Iterable<string> {
  yield `<links${IN_DATA}>${element('m:count', count)}`;
  for (const { uri } of entries) yield element('uri', uri);
  yield `${element('next', next)}</links>`;
}

function* serviceXml(root: string, sets: readonly EntitySet[]): Iterable<string> {
  const namespaces = { xmlns: 'http://www.w3.org/2007/app', 'xmlns:atom': ATOM_NAMESPACE, 'xml:base': root };
  yield `<service${attributes(namespaces)}><workspace>${element('atom:title', 'Default')}`;
  for (const { name } of sets)
    yield `<collection${attributes({ href: encodeURIComponent(name) })}>${element('atom:title', name)}</collection>`;
  yield '</workspace></service>';
}
