import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { range, update } from '../commands/workshop.js';
import { waitFor } from '../harness/index.js';
import { type Cluster, LANES } from './cluster.js';
import { type Random, seeded } from './random.js';

export interface LoadOptions {
  seed: string;
  /** It stops by itself after this many commands. */
  commands: number;
  /** The share of commands that make each kind of trouble. */
  trouble?: Record<string, number>;
  /** Milliseconds that each sender rests between requests. */
  rest?: number;
}

const SENDERS = 8;
const MOST_TRIES = 1200;

/**
 * Senders that number each lane's commands from 0, and send the next only once the last is acknowledged.
 * Each command writes its number to the log: by a trigger, by a statement shared with others, or by a handler.
 */
export function startLoad(cluster: Cluster, { seed, commands, trouble = {}, rest = 0 }: LoadOptions) {
  const acknowledged = new Map<string, number>();
  let remaining = commands;

  function commandFor(random: Random, id: number, n: number) {
    // Even lanes are a row's, and odd ones the caller's own.
    const lane = `counters/${id}`;
    const own = id % 2 === 1 ? { lane } : {};
    const kind = Object.keys(trouble).find((name) => random.chance(trouble[name]));
    if (kind) return { type: 'Trouble', payload: { lane, n, kind }, ...own };
    if (random.chance(0.15)) return { type: 'Step', payload: { lane, n }, ...own };
    return own.lane
      ? { type: 'log.create', payload: { values: { lane, n } }, ...own }
      : update('counters', id, { n });
  }

  /** A repeat has the same key, so it is safe whatever became of the first try. */
  async function deliver(random: Random, batch: { type: string; payload: object }[], bySql: boolean) {
    const key = randomUUID();
    const firstGateway = random.below(cluster.services.gateway.length);
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const { http } = cluster.services.gateway[(firstGateway + tries) % cluster.services.gateway.length];
      const status = await (
        bySql ? sendBySql(key, batch) : http.post('/commands', batch, { 'idempotency-key': key })
      ).then(
        (answer) => answer.status,
        () => 503,
      );
      if (status === 202) return;
      if (status !== 503) throw new Error(`A gateway answered ${status}`);
      await sleep(100);
    }
    throw new Error('No gateway took the commands');
  }

  async function sendBySql(key: string, batch: object[]) {
    await cluster.shop.sql(
      `with fresh as (insert into sent values ($1) on conflict do nothing returning key)
       select laneway.send(command ->> 'type', command -> 'payload')
       from fresh, json_array_elements($2) with ordinality as batch (command, n) order by n`,
      [key, JSON.stringify(batch)],
    );
    return { status: 202 };
  }

  async function sender(index: number) {
    const random = seeded(`${seed} sender ${index}`);
    while (remaining > 0) {
      const id = random.below(LANES / SENDERS) * SENDERS + index;
      const first = acknowledged.get(`counters/${id}`) ?? 0;
      const count = Math.min(remaining, random.pick([1, 1, 2, 5, 20]));
      remaining -= count;
      const batch = range(count, first).map((n) => commandFor(random, id, n));
      await deliver(random, batch, id % 2 === 0 && random.chance(0.05));
      acknowledged.set(`counters/${id}`, first + count);
      await sleep(rest);
    }
  }

  const sent = Promise.all(range(SENDERS).map(sender));
  sent.catch(() => undefined);
  const total = () => [...acknowledged.values()].reduce((sum, count) => sum + count, 0);
  return {
    /** How many commands each lane has had acknowledged. */
    acknowledged,
    sent,
    total,
    untilMore(count = 100) {
      const goal = total() + count;
      return waitFor(() => total() >= goal);
    },
    stop() {
      remaining = 0;
      return sent;
    },
  };
}
