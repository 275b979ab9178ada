import { isJsonObject, type Json, type JsonObject } from '#json';
import type { EntitySet, Navigation, Property } from '#model';
import type { SetGuard } from '../paths/resolve-path.js';
import { isSelected, pathOptionsOf, type Selection } from './selection.js';
import { queryOf } from './url.js';
import { v2AddressOf } from './values.js';

/** An entity, with all that verbose JSON and Atom say of it. */
export interface Entry {
  readonly type: string;
  /** Absent where the set has no key. */
  readonly uri?: string;
  readonly etag?: string;
  readonly values: readonly (readonly [Property, Json])[];
  readonly links: readonly Link[];
}

export interface Link {
  readonly navigation: Navigation;
  readonly uri?: string;
  /** Absent unless it is expanded. */
  readonly content?: Feed | Entry | null;
}

export interface Feed {
  readonly title: string;
  readonly uri?: string;
  /** Made one at a time, so that only their text piles up. */
  readonly entries: Iterable<Entry>;
  readonly count?: string;
  readonly next?: string;
}

export interface Service {
  readonly root: string;
  readonly namespace: string;
  readonly guard: SetGuard;
}

/** One of the two ways to write an answer down. */
export interface Notation {
  feed(feed: Feed): Written;
  entry(entry: Entry): Written;
  links(feed: Feed): Written;
  link(entry: Entry): Written;
  property(property: Property, value: Json): Written;
  service(root: string, sets: readonly EntitySet[]): Written;
}

export interface Written {
  readonly type: string;
  readonly pieces: Iterable<string>;
}

/** An entity of OData 4's JSON as an entry. */
export function entryOf(service: Service, selection: Selection, entity: JsonObject): Entry {
  const { set } = selection;
  const address = v2AddressOf(set, entity);
  const uri = address && service.root + address;
  const etag = entity['@odata.etag'];
  const values = [...set.properties.values()]
    .filter(({ name }) => isSelected(selection, name) && Object.hasOwn(entity, name))
    .map((property) => [property, entity[property.name] ?? null] as const);
  const links = [...set.navigations.values()]
    .filter(({ name, target }) => isSelected(selection, name) && service.guard.allows(target))
    .map((navigation) => linkOf(service, selection, entity, navigation, uri))
    .filter((link) => link.content !== undefined || (link.uri && link.navigation.target.key.length > 0));
  const type = `${service.namespace}.${set.typeName}`;
  return { type, uri, etag: typeof etag === 'string' ? etag : undefined, values, links };
}

export function* entriesOf(service: Service, selection: Selection, list: Json | undefined): Iterable<Entry> {
  for (const entity of Array.isArray(list) ? list : []) {
    if (isJsonObject(entity)) yield entryOf(service, selection, entity);
  }
}

/** The link to the next page: the options of this one, from where the engine's own link goes on. */
export function nextLinkOf(
  uri: string | undefined,
  options: Iterable<readonly [string, string]>,
  engineLink: Json | undefined,
): string | undefined {
  if (uri === undefined || typeof engineLink !== 'string') return undefined;
  const paging = ['$top', '$skip', '$skiptoken'];
  const carried = [...options].filter(([name]) => !paging.includes(name));
  const onward = [...new URLSearchParams(engineLink.slice(engineLink.indexOf('?')))];
  return `${uri}?${queryOf([...carried, ...onward.filter(([name]) => paging.includes(name))])}`;
}

function linkOf(
  service: Service,
  outer: Selection,
  entity: JsonObject,
  navigation: Navigation,
  entityUri: string | undefined,
): Link {
  const { name, isCollection } = navigation;
  const uri = entityUri && `${entityUri}/${encodeURIComponent(name)}`;
  const selection = outer.inner.get(name);
  const related = entity[name];
  if (!selection) return { navigation, uri };
  if (!isCollection)
    return { navigation, uri, content: isJsonObject(related) ? entryOf(service, selection, related) : null };
  const next = nextLinkOf(uri, pathOptionsOf(selection), entity[`${name}@odata.nextLink`]);
  return {
    navigation,
    uri,
    content: { title: name, uri, entries: entriesOf(service, selection, related), next },
  };
}
