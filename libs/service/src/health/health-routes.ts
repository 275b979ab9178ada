import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Health } from './health.js';

const PROBE = /^\/health\/(live|ready)\/?(?:\?|$)/;

/** Answers `/health/live` and `/health/ready`, and says whether the request was one of them. */
export function answerProbe(health: Health, request: IncomingMessage, response: ServerResponse): boolean {
  const probe = PROBE.exec(request.url ?? '')?.[1];
  if (probe === undefined || (request.method !== 'GET' && request.method !== 'HEAD')) return false;
  if (probe === 'live') sendJson(response, 200, { status: 'live' });
  else
    void health.readiness().then((found) => sendJson(response, found.status === 'ready' ? 200 : 503, found));
  return true;
}

export function sendJson(response: ServerResponse, status: number, body: object): void {
  if (status === 503) response.setHeader('retry-after', '1');
  response.writeHead(status, {
    'content-type': 'application/json; charset=utf-8',
    'cache-control': 'no-store',
  });
  response.end(JSON.stringify(body));
}
