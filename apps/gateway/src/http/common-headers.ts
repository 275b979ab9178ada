import type { FastifyReply } from 'fastify';
import { isV2, V2_VERSION } from '../v2/root.js';

const ODATA_V4 = /^\/odata\/v4(?:[/?]|$)/;

/** A route's own value replaces one. A route that streams must pass on the reply's headers. */
export function setCommonHeaders(reply: FastifyReply): void {
  const { id, url } = reply.request;
  reply.header('x-request-id', id);
  reply.header('x-content-type-options', 'nosniff');
  reply.header('x-frame-options', 'SAMEORIGIN');
  if (ODATA_V4.test(url)) reply.header('odata-version', '4.0');
  // The raw response keeps the capitals.
  if (isV2(url)) reply.raw.setHeader('DataServiceVersion', V2_VERSION);
}
