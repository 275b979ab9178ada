import { LanewayError } from '#errors';
import { JSON_TYPE, negotiateType, XML_TYPE } from '../requests/negotiate.js';
import { ATOM, SERVICE_TYPE } from './atom.js';
import type { Notation, Written } from './entries.js';
import { VERBOSE_JSON } from './verbose-json.js';
import { ATOM_TYPE } from './xml.js';

const XML_TYPES = [ATOM_TYPE, SERVICE_TYPE, XML_TYPE, 'text/xml'];
const FORMATS = new Map([
  ['atom', ATOM_TYPE],
  ['verbosejson', JSON_TYPE],
]);
const CHUNK = 64 * 1024;

/** What `$format` or Accept asks for. Atom wins a tie, unless JSON is named or `prefersJson`. */
export function negotiateNotation(wanted: string | undefined, prefersJson = false): Notation {
  const types = FORMATS.get(wanted?.toLowerCase() ?? '') ?? wanted;
  // `application/json, */*` is how jQuery and axios ask for JSON.
  const namesXml = /xml/i.test(types ?? '');
  const isJsonFirst = !namesXml && (prefersJson || /json/i.test(types ?? ''));
  const { type } = negotiateType(types, isJsonFirst ? [JSON_TYPE, ...XML_TYPES] : [...XML_TYPES, JSON_TYPE]);
  return type === JSON_TYPE ? VERBOSE_JSON : ATOM;
}

/** The bytes of an answer. v2 is wordier than the JSON that the database measured, so it is measured again. */
export function contentOf(
  { type, pieces }: Written,
  mostBytes = Infinity,
): { headers: Record<string, string>; body: Buffer } {
  const chunks: Buffer[] = [];
  let bytes = 0;
  let text = '';
  const flush = (): void => {
    const chunk = Buffer.from(text);
    chunks.push(chunk);
    bytes += chunk.length;
    text = '';
    if (bytes <= mostBytes) return;
    const message = `The response is larger than ${mostBytes} bytes (limits.responseBytes). Ask for less, with $select or $top.`;
    throw new LanewayError('LimitExceeded', message);
  };
  for (const piece of pieces) {
    text += piece;
    if (text.length >= CHUNK) flush();
  }
  flush();
  return { headers: { 'content-type': `${type};charset=utf-8` }, body: Buffer.concat(chunks) };
}
