import { unescape } from 'node:querystring';
import { v2 } from '#query';

export const V2_ROOT = '/odata/v2/';
export const V2_VERSION = '2.0';
/** The types of body that v2 takes besides JSON. */
export const XML_BODIES = [v2.ATOM_TYPE, 'application/xml', 'text/xml'];

const FIRST_TWO_SEGMENTS = /^(?:\/[^/?]*){2}/;

/** Whether a request's URL is under v2's root, however that is encoded. */
export function isV2(url: string): boolean {
  return `${unescape(FIRST_TWO_SEGMENTS.exec(url)?.[0] ?? '')}/` === V2_ROOT;
}

/** A client that is given the root with its final slash may add another. */
export function belowRoot(url: string): string {
  return url.replace(FIRST_TWO_SEGMENTS, '').replace(/^\/+/, '');
}
