import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { atEndOfFile } from '../harness/index.js';

const FAULTS = [
  'dropRequest',
  'dropResponse',
  'overtake',
  'delay',
  'swallow',
  '429',
  '503',
  'portal',
] as const;

export function seededRandom(seed: number) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** Stands before a gateway on loopback, and mistreats about half of the requests. */
export async function startUnrulyProxy(target: string, seed: number) {
  const random = seededRandom(seed);
  const faults = Object.fromEntries(FAULTS.map((fault) => [fault, 0]));
  const overtaken: (() => Promise<unknown>)[] = [];

  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const body = await buffer(request);
    const forward = async () => {
      const init = { method, headers: headers as never, body: body.length > 0 ? body : undefined };
      const answer = await fetch(target + url, init);
      return { answer, text: await answer.text() };
    };
    // A request that was held back arrives after those that were sent later.
    if (random() < 0.3) await overtaken.shift()?.();

    const fault = FAULTS[Math.floor(random() * FAULTS.length * 2)];
    if (fault) faults[fault]++;
    if (fault === 'overtake') overtaken.push(forward);
    if (fault === 'dropRequest' || fault === 'overtake') return response.destroy();
    if (fault === '429' || fault === '503') return response.writeHead(Number(fault)).end();
    if (fault === 'portal') return response.writeHead(200, { 'content-type': 'text/html' }).end('<p>Sign in');
    if (fault === 'delay') await sleep(random() * 30);
    const { answer, text } = await forward();
    if (fault === 'dropResponse') return response.destroy();
    if (fault === 'swallow') return;
    response.writeHead(answer.status, { 'content-type': answer.headers.get('content-type') ?? '' }).end(text);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  atEndOfFile(() => server.close().closeAllConnections());
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    faults,
    /** Delivers what is still held back. */
    release: () => Promise.all(overtaken.splice(0).map((forward) => forward())),
  };
}
