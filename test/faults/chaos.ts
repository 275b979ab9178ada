import { setTimeout as sleep } from 'node:timers/promises';
import { waitFor } from '../harness/index.js';
import { audit, unfinished } from './audit.js';
import { type Cluster, type ClusterOptions, startCluster } from './cluster.js';
import { startLoad } from './load.js';
import { type Random, seeded } from './random.js';

export interface ChaosOptions {
  backend: ClusterOptions['backend'];
  seed: string;
  commands: number;
  /** In milliseconds. Outages and freezes last in proportion to it. */
  lease: number;
  /** Milliseconds that each sender rests between requests, which spreads the load over more faults. */
  rest: number;
}

type Fault = (cluster: Cluster, random: Random, lease: number) => Promise<unknown>;

const FAULTS: Record<string, Fault> = {
  'worker killed': ({ services }, random) => random.pick(services.worker).kill(),
  'worker terminated': ({ services }, random) => random.pick(services.worker).stop(),
  'gateway killed': ({ services }, random) => random.pick(services.gateway).kill(),
  'reader killed': ({ services }) => services.reader[0].kill(),
  async 'worker frozen'({ services }, random, lease) {
    const worker = random.pick(services.worker);
    worker.signal('SIGSTOP');
    await sleep(lease * 1.5);
    worker.signal('SIGCONT');
  },
  async 'Postgres crashed'({ postgres }, random, lease) {
    await postgres.crash();
    await sleep(random.below(lease * 1.2));
    await postgres.start();
  },
  async 'rows locked'({ shop }, random, lease) {
    const release = await shop.hold(
      `select from counters where id % 10 = ${random.below(10)} for update skip locked`,
    );
    await sleep(random.below(lease));
    await release();
  },
};

const REDIS_FAULTS: Record<string, Fault> = {
  'Redis flushed': ({ redis }) => redis!.flush(),
  async 'Redis lost'({ redis }, random, lease) {
    await redis!.stop();
    await sleep(random.below(lease));
    await redis!.start();
  },
};

/** Sends commands while one fault follows another, lets everything drain, and audits what was applied. */
export async function runChaos({ backend, seed, commands, lease, rest }: ChaosOptions) {
  const cluster = await startCluster({
    backend,
    gateways: 2,
    workers: 3,
    config: `worker: { lease: ${lease} }`,
  });
  const rare = Math.max(1 / commands, 0.00005);
  const trouble = {
    flaky: 0.003,
    deadlock: 0.002,
    poison: 0.001,
    swallow: 0.001,
    circular: 0.001,
    hang: 2 * rare,
    kill: rare,
  };
  const load = startLoad(cluster, { seed, commands, trouble, rest });
  let sending = true;
  const stopped = () => (sending = false);
  void load.sent.then(stopped, stopped);

  const random = seeded(`${seed} faults`);
  const faults = { ...FAULTS, ...(backend === 'Redis' && REDIS_FAULTS) };
  const struck: Record<string, number> = {};
  let deck: string[] = [];
  while (sending || deck.length > 0) {
    // Dealt like cards, so that every run meets every fault.
    if (deck.length === 0) deck = Object.keys(faults);
    const [name] = deck.splice(random.below(deck.length), 1);
    await sleep(random.below(lease / 4));
    await faults[name](cluster, random, lease);
    struck[name] = (struck[name] ?? 0) + 1;
    await attend(cluster);
  }

  await load.sent;
  await waitFor(async () => (await attend(cluster), (await unfinished(cluster)) === 0), {
    timeout: 300_000,
    interval: 250,
  });
  const result = { acknowledged: load.total(), struck, found: await audit(cluster, load.acknowledged) };
  await Promise.all(
    Object.values(cluster.services).flatMap((group) => group.map((service) => service.kill())),
  );
  return result;
}

/** What an orchestrator and an operator would do: start what has died, and replay the poison. */
async function attend(cluster: Cluster) {
  await cluster.revive();
  const poisoned = await cluster.shop.sql(`select id from laneway.commands where state = 'poisoned'`);
  await cluster.shop.http.post('/admin/poison/replay', { ids: poisoned.map(({ id }) => id) });
}
