import type { FastifyRequest } from 'fastify';
import { LanewayError } from '#errors';
import { type ReadResponse, v2 } from '#query';
import { isV2 } from './root.js';

const CALLBACK = /^(?:\$|%24)callback(?:=|$)/i;
const IDENTIFIER = /^[A-Za-z_$][\w$]{0,127}$/;
const COUNT = /^[^?]*\/(?:\$|%24)count(?:\?|$)/;

/** Whether the answer would be a script, which a page of any site can load and read. */
export function asksForJsonp({ url }: Pick<FastifyRequest, 'url'>): boolean {
  return isV2(url) && pairsOf(url).some((pair) => CALLBACK.test(pair));
}

/** The function that `$callback` names, and the URL without that option. */
export function takeCallback(url: string, isAllowed: boolean): { callback: string; url: string } {
  if (!isAllowed) throw v2.invalidOption('$callback', 'JSONP is off. Use CORS, or set jsonp: true.');
  const pairs = pairsOf(url);
  const [callback = '', ...others] = new URLSearchParams(
    pairs.filter((pair) => CALLBACK.test(pair)).join('&'),
  ).values();
  if (others.length > 0 || !IDENTIFIER.test(callback))
    throw v2.invalidOption('$callback', '$callback must be one plain identifier, such as showOrders.');
  return {
    callback,
    url: `${url.split('?', 1)[0]}?${pairs.filter((pair) => !CALLBACK.test(pair)).join('&')}`,
  };
}

/** Only JSON and counts become scripts. Any other text would run as code. */
export function asScript(response: ReadResponse, callback: string, url: string): ReadResponse {
  if (response.status !== 200) return response;
  if (!response.headers['content-type']?.startsWith('application/json') && !COUNT.test(url))
    throw new LanewayError('NotAcceptable', '$callback needs an answer in JSON.', { target: '$callback' });
  // Before ES2019, these two end a line even inside a string.
  const json = response.body.toString().replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
  const headers = { ...response.headers, 'content-type': 'text/javascript;charset=utf-8' };
  return { status: 200, headers, body: Buffer.from(`${callback}(${json})`) };
}

function pairsOf(url: string): string[] {
  return url.includes('?') ? url.slice(url.indexOf('?') + 1).split('&') : [];
}
