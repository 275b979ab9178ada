import type { Setting } from '../peers/peer.js';
import { median, type Run } from '../rig/compare.js';
import { type Request, sendLoad } from '../rig/load.js';
import type { Counters } from './counters.js';

/** An HTTP front and a worker. */
export interface Deployment {
  readonly origin: string;
  readonly counters: Counters;
  requestFor(setting: Setting, wait: boolean): Request;
  startWorker(): Promise<unknown>;
  stopWorker(): Promise<unknown>;
  /** For Laneway, the line that reports it. */
  memory?(): string;
}

const CONNECTIONS = 64;

/** Commands a second, from the first request to the last update. */
export async function httpToApplied(deployment: Deployment, count: number): Promise<Run> {
  const start = performance.now();
  const times = await send(deployment, count, CONNECTIONS, false);
  const last = await deployment.counters.allApplied();
  return { figure: (1000 * count) / (last - start), times };
}

/** Commands a second, from a new worker's first update to its last. */
export async function drainBacklog(deployment: Deployment, count: number): Promise<Run> {
  await deployment.stopWorker();
  await send(deployment, count, CONNECTIONS, false);
  const [first] = await Promise.all([deployment.counters.firstApplied(), deployment.startWorker()]);
  const last = await deployment.counters.allApplied();
  return { figure: (1000 * count) / (last - first), times: [] };
}

/** The median milliseconds from a request to its outcome. */
export async function oneAtATime(deployment: Deployment, count: number): Promise<Run> {
  const times = await send(deployment, count, 1, true);
  await deployment.counters.allApplied();
  return { figure: median(times), times };
}

function send(deployment: Deployment, count: number, connections: number, wait: boolean): Promise<number[]> {
  function* requestsOf(settings: readonly Setting[]): Iterable<Request> {
    for (const setting of settings) yield deployment.requestFor(setting, wait);
  }
  return sendLoad({
    origin: deployment.origin,
    connections: deployment.counters.next(count, connections).map(requestsOf),
    status: wait ? 200 : 202,
  });
}
