import { LanewayError } from '#errors';
import { negotiateType } from '#query';

const FORMATS = {
  'application/json': 'json',
  'application/xml': 'xml',
  'text/xml': 'xml',
  'text/json': 'json',
  'text/csv': 'csv',
  'application/x-ndjson': 'jsonl',
  'application/jsonl': 'jsonl',
} as const;

const OFFERS = Object.keys(FORMATS);
const ABBREVIATIONS = new Map([
  ['csv', 'text/csv'],
  ['jsonl', 'application/x-ndjson'],
  ['ndjson', 'application/x-ndjson'],
]);
const FORMAT_OPTION = /^(?:\$|%24)?format=/i;

/** How a request on /api is to be answered. The engine and the write path give JSON, which is then rewritten. */
export interface Representation {
  readonly format: (typeof FORMATS)[keyof typeof FORMATS];
  readonly contentType: string;
  /** The URL without its `$format`. */
  readonly url: string;
  /** The Accept header that asks for that JSON. */
  readonly accept: string;
  /** The `$format` as it was written, for links to carry on. */
  readonly option: string | undefined;
}

/** Goes by `$format`, or else by Accept. */
export function representationOf(url: string, accept: string | undefined): Representation {
  const { rest, taken } = withoutOptions(url, FORMAT_OPTION);
  const [option, repeated] = taken;
  if (repeated)
    throw new LanewayError('InvalidQueryOption', '$format is given more than once.', { target: '$format' });
  const named = option && [...new URLSearchParams(option).values()].join().toLowerCase();
  const wanted = named ? (ABBREVIATIONS.get(named) ?? named) : accept;

  const { type, parameters } = negotiateType(wanted, wanted ? offersFor(wanted.toLowerCase()) : OFFERS);
  const format = FORMATS[type as keyof typeof FORMATS];
  const quotesNumbers = format.startsWith('json') && parameters.get('ieee754compatible') === 'true';
  return {
    format,
    contentType: `${type}; charset=utf-8`,
    url: rest,
    accept: `application/json${quotesNumbers ? ';IEEE754Compatible=true' : ''}`,
    option,
  };
}

/** Node 20 takes thirty times as long over a spread that adds a member. */
export function withAccept<Headers extends object>(headers: Headers, accept: string): Headers {
  return Object.assign({}, headers, { accept });
}

/** Takes the query options that match out of a URL. */
export function withoutOptions(url: string, pattern: RegExp): { rest: string; taken: string[] } {
  const start = url.indexOf('?');
  if (start < 0) return { rest: url, taken: [] };
  const options = url.slice(start + 1).split('&');
  const kept = options.filter((option) => !pattern.test(option));
  return {
    rest: url.slice(0, start) + (kept.length > 0 ? `?${kept.join('&')}` : ''),
    taken: options.filter((option) => pattern.test(option)),
  };
}

/** Among types of equal quality, one that is named wins over one that a wildcard covers, and the earlier wins. */
function offersFor(wanted: string): string[] {
  const place = (type: string): number => (wanted.includes(type) ? wanted.indexOf(type) : wanted.length);
  return OFFERS.toSorted((one, other) => place(one) - place(other));
}
