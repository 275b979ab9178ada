import { fromRoot } from '#commands';
import type { Limits } from '#config';
import { LanewayError } from '#errors';
import { HEADER_BYTES, urlTooLong } from '../../failures/connection-failures.js';
import { parseBody } from '../../http/bodies.js';
import type { Call, Headers } from '../exchange.js';
import type { Part } from './batch.js';

const INHERITED = ['lane', 'lane-on-rejection', 'odata-version', 'odata-maxversion', 'cache-control'];
const WAIT = /\bwait\s*=\s*[\d.]+/i;
const TAKES_BYTES = /\/(\$|%24)value(\?|$)/;

/** A part as a request of its own, with what it inherits from the batch. `position` tells it from the others. */
export function callOf(
  part: Part,
  batch: Headers,
  position: number,
  limits: Limits,
  textTypes?: readonly string[],
): Call {
  const url = fromRoot(part.url);
  if (Buffer.byteLength(url) > limits.urlBytes) throw urlTooLong(limits);
  if (Buffer.byteLength(Object.entries(part.headers).join()) > HEADER_BYTES)
    throw new LanewayError('HeadersTooLarge', `A part's headers are longer than ${HEADER_BYTES} bytes.`);
  if (/^(\$|%24)batch(\?|$)/.test(url))
    throw new LanewayError('BadRequest', 'A batch cannot hold another batch.');

  const key = batch['idempotency-key']?.toString();
  const headers = {
    ...Object.fromEntries(INHERITED.map((name) => [name, batch[name]])),
    'idempotency-key': key === undefined ? undefined : `${key}#${position}`,
    ...part.headers,
    prefer: [part.headers.prefer, WAIT.exec(String(batch.prefer))?.[0]].filter(Boolean).join(),
  };
  return { id: part.id, method: part.method, url, headers, body: bodyOf(part, url, limits, textTypes) };
}

function bodyOf(
  { method, headers, body }: Part,
  url: string,
  limits: Limits,
  textTypes?: readonly string[],
): Call['body'] {
  if (!body || method === 'GET' || method === 'HEAD' || method === 'DELETE') return undefined;
  // Clients pad a part with line ends, and o.js gives each part the batch's own Content-Type.
  if (!TAKES_BYTES.test(url) && body.toString('latin1').trim() === '') return undefined;
  const stated = headers['content-type'];
  const contentType = stated === undefined || /^multipart\//i.test(stated) ? 'application/json' : stated;
  return parseBody(contentType, `/${url}`, body, limits, textTypes);
}
