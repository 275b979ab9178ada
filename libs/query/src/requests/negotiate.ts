import type { Limits } from '#config';
import { LanewayError } from '#errors';
import { excerpt } from '#odata';
import type { Format } from '../compile/compilation.js';
import type { ReadHeaders, ReadRequest } from './messages.js';
import { remembering } from './remembering.js';

export type Version = '4.0' | '4.01';

interface MediaRange {
  readonly type: string;
  readonly parameters: ReadonlyMap<string, string>;
  readonly quality: number;
}

export const JSON_TYPE = 'application/json';
export const XML_TYPE = 'application/xml';

const ABBREVIATIONS = new Map([
  ['json', JSON_TYPE],
  ['xml', XML_TYPE],
]);
const METADATA_LEVELS = ['minimal', 'full', 'none'] as const;
const MAX_PAGE_SIZE = /(?:^|,)\s*((?:odata\.)?maxpagesize)\s*=\s*"?0*([1-9]\d{0,14})(?!\d)/i;

const NO_PARAMETERS = new Map<string, string>();
const negotiated = remembering((question) => {
  const end = question.indexOf('\n');
  return bestOf(question.slice(end + 1), question.slice(0, end).split(','));
});

/** 4.0, which every client reads, unless the client says that it knows 4.01. */
export function negotiateVersion(headers: ReadHeaders): Version {
  const highest = headers['odata-maxversion'] ?? headers['odata-version'] ?? '4.0';
  if (!(Number.parseFloat(highest) >= 4)) {
    throw new LanewayError('BadRequest', `This root speaks OData 4.0 and 4.01, not '${excerpt(highest)}'.`);
  }
  return Number.parseFloat(highest) >= 4.01 ? '4.01' : '4.0';
}

/** The best of the offered types for `$format`, or else for the Accept header. The first wins a tie. */
export function negotiateType(wanted: string | undefined, offered: readonly string[]): MediaRange {
  const [first] = offered;
  if (first && (wanted ?? '*/*') === '*/*') return { type: first, parameters: NO_PARAMETERS, quality: 1 };
  return negotiated(`${offered.join()}\n${wanted ?? ''}`);
}

function bestOf(wanted: string, offered: readonly string[]): MediaRange {
  const ranges = (wanted.trim() || '*/*').split(',').map(parseRange);
  let best: MediaRange | undefined;
  for (const type of offered) {
    // The most specific range that covers a type decides its quality.
    const covering = [type, type.replace(/\/.*/, '/*'), '*/*'].flatMap((pattern) =>
      ranges.filter((range) => range.type === pattern).sort((one, other) => other.quality - one.quality),
    );
    if (covering[0] && covering[0].quality > (best?.quality ?? 0)) best = { ...covering[0], type };
  }
  if (best) return best;
  throw new LanewayError(
    'NotAcceptable',
    `This is served as ${offered.join(' or ')}, not '${excerpt(wanted)}'.`,
  );
}

export function negotiateFormat(
  request: ReadRequest,
  wanted: string | undefined,
  limits: Pick<Limits, 'pageSize'>,
): Format {
  const { parameters } = negotiateType(wanted, [JSON_TYPE]);
  const level = parameters.get('odata.metadata') ?? parameters.get('metadata') ?? 'minimal';
  const metadata = METADATA_LEVELS.find((known) => known === level);
  if (!metadata) throw new LanewayError('NotAcceptable', `There is no metadata level '${excerpt(level)}'.`);
  return {
    metadata: request.dialect === 'api' ? 'plain' : request.model === 'operator' ? 'none' : metadata,
    ieee754: parameters.get('ieee754compatible') === 'true',
    pageSize: Math.min(preferredPageSize(request.headers)?.size ?? Infinity, limits.pageSize),
  };
}

export function preferredPageSize({ prefer = '' }: ReadHeaders): { name: string; size: number } | undefined {
  const [, name, size] = MAX_PAGE_SIZE.exec(prefer) ?? [];
  return name === undefined ? undefined : { name: name.toLowerCase(), size: Number(size) };
}

export function jsonContentType({ metadata, ieee754 }: Format): string {
  const level = metadata === 'plain' ? '' : `; odata.metadata=${metadata}`;
  return `${JSON_TYPE}${level}${ieee754 ? '; IEEE754Compatible=true' : ''}; charset=utf-8`;
}

function parseRange(text: string): MediaRange {
  const [type = '', ...pairs] = text.toLowerCase().split(';');
  const parameters = new Map(
    pairs.map((pair) => {
      const [name = '', value = ''] = pair.split('=', 2);
      return [name.trim(), value.replaceAll('"', '').trim()];
    }),
  );
  const quality = Number(parameters.get('q') ?? 1) || 0;
  return { type: ABBREVIATIONS.get(type.trim()) ?? type.trim(), parameters, quality };
}
