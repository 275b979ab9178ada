import type { LanewayError } from '#errors';

/** The one shape of every failure. */
export function errorBody({ code, message, target, details }: LanewayError, requestId: string): object {
  return { error: { code, message, target, details, requestId } };
}

export function errorHeaders({ status, headers }: LanewayError): Record<string, string> {
  const own = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value] as const);
  return {
    ...((status === 429 || status === 503) && { 'retry-after': '1' }),
    ...Object.fromEntries(own),
    'content-type': 'application/json; charset=utf-8',
    'cache-control': 'no-store',
  };
}
