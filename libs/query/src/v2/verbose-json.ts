import { stringifyJson } from '#json';
import { JSON_TYPE } from '../requests/negotiate.js';
import type { Entry, Feed, Link, Notation, Written } from './entries.js';
import { verboseOf } from './values.js';

export const VERBOSE_JSON: Notation = {
  feed: (feed) => wrapped(feedJson(feed, entryJson)),
  entry: (entry) => wrapped(entryJson(entry)),
  links: (feed) => wrapped(feedJson(feed, uriJson)),
  link: (entry) => wrapped(uriJson(entry)),
  property: ({ name, type }, value) => wrapped([stringifyJson({ [name]: verboseOf(type, value) })]),
  service: (_root, sets) => wrapped([JSON.stringify({ EntitySets: sets.map(({ name }) => name) })]),
};

function wrapped(content: Iterable<string>): Written {
  function* pieces(): Iterable<string> {
    yield '{"d":';
    yield* content;
    yield '}';
  }
  return { type: JSON_TYPE, pieces: pieces() };
}

function* feedJson(
  { entries, count, next }: Feed,
  write: (entry: Entry) => Iterable<string>,
): Iterable<string> {
  yield count === undefined ? '{"results":[' : `{"__count":"${count}","results":[`;
  let separator = '';
  for (const entry of entries) {
    yield separator;
    yield* write(entry);
    separator = ',';
  }
  yield next === undefined ? ']}' : `],"__next":${JSON.stringify(next)}}`;
}

function* entryJson({ uri, type, etag, values, links }: Entry): Iterable<string> {
  const members = values.map(
    ([property, value]) =>
      `,${JSON.stringify(property.name)}:${stringifyJson(verboseOf(property.type, value))}`,
  );
  yield `{"__metadata":${JSON.stringify({ id: uri, uri, type, etag })}${members.join('')}`;
  for (const link of links) {
    yield `,${JSON.stringify(link.navigation.name)}:`;
    yield* linkJson(link);
  }
  yield '}';
}

function linkJson({ uri, content }: Link): Iterable<string> {
  if (content === undefined) return [JSON.stringify({ __deferred: { uri } })];
  if (content === null) return ['null'];
  return 'entries' in content ? feedJson(content, entryJson) : entryJson(content);
}

function uriJson({ uri }: Entry): string[] {
  return [JSON.stringify({ uri })];
}
