import { didYouMean, LanewayError } from '#errors';
import { decode, decodeOptionValue, excerpt } from '#odata';
import { splitUrl } from '../requests/parse-request.js';

const OPTIONS = [
  '$filter',
  '$orderby',
  '$top',
  '$skip',
  '$skiptoken',
  '$inlinecount',
  '$select',
  '$expand',
  '$format',
] as const;
const LINKS = /\/(?:\$|%24)links(?=\/[^/])/;
const ONLY_IN_V4 = /\/(?:\$|%24)(ref|each|query|filter)(?:[/(]|$)/;

export type V2Option = (typeof OPTIONS)[number];

export interface V2Url {
  /** As it was written. */
  readonly writtenPath: string;
  /** Without its `$links` segment, as the engine resolves it. */
  readonly path: string;
  readonly isLinks: boolean;
  /** The system query options, decoded. */
  readonly options: ReadonlyMap<V2Option, string>;
}

/** Takes apart what follows the root. An option without a `$` is the client's own, whatever its name. */
export function parseV2Url(url: string): V2Url {
  const [rawPath, query] = splitUrl(url);
  const writtenPath = rawPath.replace(/\/$/, '');
  const [, foreign] = ONLY_IN_V4.exec(writtenPath) ?? [];
  if (foreign)
    throw new LanewayError('InvalidPath', `OData v2 has no /$${foreign} segment.`, { target: 'path' });

  const options = new Map<V2Option, string>();
  for (const pair of query.split('&')) {
    const [rawName = ''] = pair.split('=', 1);
    const written = decode(rawName, 'query');
    if (!written.startsWith('$')) continue;
    const name = OPTIONS.find((option) => option === written.toLowerCase());
    if (!name) throw unknownOption(excerpt(written));
    if (options.has(name)) throw invalidOption(name, `${name} is given more than once.`);
    options.set(name, decodeOptionValue(pair.slice(rawName.length + 1), name));
  }
  return { writtenPath, path: writtenPath.replace(LINKS, ''), isLinks: LINKS.test(writtenPath), options };
}

export function queryOf(options: Iterable<readonly [string, string]>): string {
  const encode = (text: string): string => encodeURI(text).replace(/[&+#;]/g, encodeURIComponent);
  return Array.from(options, ([name, text]) => `${name}=${encode(text)}`).join('&');
}

export function invalidOption(target: string, message: string): LanewayError {
  return new LanewayError('InvalidQueryOption', message, { target });
}

function unknownOption(name: string): LanewayError {
  const hint = name === '$count' ? ' Use $inlinecount=allpages.' : didYouMean(name, OPTIONS);
  return invalidOption(name, `OData v2 has no query option '${name}' here.${hint}`);
}
