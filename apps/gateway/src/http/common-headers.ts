import type { FastifyReply } from 'fastify';
import { isV2, V2_VERSION } from '../v2/root.js';

const ODATA_V4 = /^\/odata\/v4(?:[/?]|$)/;

/** Set on the raw response, so that a streamed answer has them too, and a route's own value replaces them. */
export function setCommonHeaders({ raw, request }: FastifyReply): void {
  raw.setHeader('x-request-id', request.id);
  raw.setHeader('x-content-type-options', 'nosniff');
  raw.setHeader('x-frame-options', 'SAMEORIGIN');
  if (ODATA_V4.test(request.url)) raw.setHeader('odata-version', '4.0');
  if (isV2(request.url)) raw.setHeader('DataServiceVersion', V2_VERSION);
}
