import type { FastifyRequest } from 'fastify';
import { isLoopback } from '#config';
import { LanewayError } from '#errors';

/** Refuses a request that a page from elsewhere made a browser send, unless that page's origin is `allowed`. */
export function refuseForeignPage(request: FastifyRequest, allowed: readonly string[] = []): void {
  const { origin } = request.headers;
  if (!isFromElsewhere(request) || (origin !== undefined && allowed.includes(origin))) return;
  throw new LanewayError(
    'ForeignOrigin',
    `A page from ${origin ?? 'another site'} may not make this request. See cors.origins in the config.`,
  );
}

function isFromElsewhere({ headers, host, method }: FastifyRequest): boolean {
  const { origin, 'sec-fetch-site': site, 'sec-fetch-dest': destination } = headers;
  // The browser's own word, which holds behind a proxy that rewrites Host.
  if (site === 'same-origin') return false;
  const marked = site === 'cross-site' || site === 'same-site';
  if (origin !== undefined)
    return marked || !URL.canParse(origin) || new URL(origin).host !== host.toLowerCase();
  // An image or a script sends no Origin. Following a link is harmless: the linking page sees nothing.
  return marked && !(method === 'GET' && destination === 'document');
}

/** Any site can point its own name at 127.0.0.1, and its pages are then of our origin in all but `Host`. */
export function refuseForeignHost({ headers }: FastifyRequest, allowed: readonly string[]): void {
  // Never X-Forwarded-Host, which such a page could set.
  const name = (headers.host ?? 'localhost').replace(/:\d*$/, '').toLowerCase();
  if (isLoopback(name) || allowed.includes(name)) return;
  throw new LanewayError(
    'ForeignHost',
    `With auth: 'none' the gateway does not answer as '${name}'. Add it to allowedHosts, or set up auth.`,
  );
}
