import type { Setting } from '../peers/peer.js';
import { Laneway } from '../rig/laneway.js';
import type { Request } from '../rig/load.js';
import type { Program } from '../rig/program.js';
import { freePort, type Rig } from '../rig/rig.js';
import { Counters, countersSchema, type Table } from './counters.js';
import type { Deployment } from './writer.js';

export interface Contender {
  readonly name: string;
  deploy(rig: Rig, table: Table): Promise<Deployment>;
}

interface LanewayOptions {
  readonly requestFor?: Deployment['requestFor'];
  /** SQL to run once the journal exists. */
  readonly seed?: string;
  readonly retention?: string;
}

// A seed's commands have no request.
const APPLIED = `select count(*) from laneway.commands where state = 'applied' and request_id is not null`;

const WAITING = { 'content-type': 'application/json' };
const NOT_WAITING = { ...WAITING, prefer: 'respond-async' };

function patch({ id, value }: Setting, wait: boolean): Request {
  const headers = wait ? WAITING : NOT_WAITING;
  return { method: 'PATCH', path: `/api/counters/${id}`, headers, body: JSON.stringify({ value }) };
}

function command(payload: Setting): Request {
  const body = JSON.stringify({ type: 'SetCounter', payload });
  return { method: 'POST', path: '/commands', headers: NOT_WAITING, body };
}

export function laneway(
  name: string,
  { requestFor = patch, seed, retention }: LanewayOptions = {},
): Contender {
  return {
    name,
    async deploy(rig, table) {
      const storage = await rig.storage(countersSchema(table));
      const services = await Laneway.start(rig, storage, retention ? { BENCH_RETENTION: retention } : {});
      if (seed) await storage.pool.query(seed).then(() => storage.pool.query('vacuum analyze'));
      if (seed) await storage.pool.query('checkpoint');
      return {
        origin: services.origin,
        counters: new Counters(storage.pool, table.lanes, retention ? undefined : APPLIED),
        requestFor,
        startWorker: () => services.startService('worker'),
        stopWorker: () => services.stopService('worker'),
        memory: () => services.memory(),
      };
    },
  };
}

function peer(name: string, ...args: string[]): Contender {
  return {
    name,
    async deploy(rig, table) {
      const { pool, variables } = await rig.storage(countersSchema(table));
      const port = await freePort();
      const start = (file: string): Promise<Program> =>
        rig.node(`peers/${file}.js`, args, { ...variables, PORT: port }).says(/Started/);
      await start('front');
      let worker = await start('worker');
      return {
        origin: `http://127.0.0.1:${port}`,
        counters: new Counters(pool, table.lanes, 'select count(*) from inbox'),
        requestFor: patch,
        startWorker: async () => (worker = await start('worker')),
        stopWorker: () => worker.stop(),
      };
    },
  };
}

export const LANEWAY = laneway('Laneway');
export const LANEWAY_HANDLER = laneway('Laneway, with a handler', { requestFor: command });
export const GROUPMQ = peer('GroupMQ, concurrency 32', 'groupmq');
export const GROUPMQ_HANDLER = peer('GroupMQ, with the same handler', 'groupmq', 'handler');
export const BULLMQ = peer('BullMQ, concurrency 1', 'bullmq');
export const PG_BOSS = peer('pg-boss, key_strict_fifo', 'pg-boss');
