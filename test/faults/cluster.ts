import { range, startWorkshop } from '../commands/workshop.js';
import { type Service, startPostgres, startRedis } from '../harness/index.js';

export const LANES = 200;

// `Trouble` logs itself like a `Step`, and then makes one kind of trouble, in such a way that it is applied in the end.
const TROUBLE = `
  Trouble: {
    lane,
    timeout: 3000,
    async handle({ lane, n, kind }, { db, attempt, id }) {
      await record(db, lane, n);
      if (kind === 'flaky' && attempt <= 5) throw new Error('Not yet');
      if (kind === 'poison' && attempt <= 12) throw 'Not before a replay';
      if (kind === 'hang' && attempt === 1) await new Promise(() => {});
      if (kind === 'swallow' && attempt === 1) await db.query('select 1 / 0').catch(() => {});
      if (kind === 'circular' && attempt === 1) return ((result) => (result.self = result))({});
      if (kind === 'kill' && !existsSync(id)) {
        appendFileSync(id, '');
        process.kill(process.pid, 'SIGKILL');
      }
      for (const row of kind === 'deadlock' ? [1 + (n % 2), 2 - (n % 2)] : []) {
        await db.query('update items set n = n + 1 where id = $1', [row]);
        await sleep(20);
      }
    },
  },
  Killer: { lane, retry: { receiveRetryCount: 1, maxRetryCycles: 0 }, handle: () => process.kill(process.pid, 'SIGKILL') },`;

export interface ClusterOptions {
  backend: 'Redis' | 'Postgres';
  gateways: number;
  workers: number;
  /** Further members of the config, as source. */
  config?: string;
}

export type Cluster = Awaited<ReturnType<typeof startCluster>>;

/** Several gateways and workers, on a Postgres and a Redis that are theirs alone and may be broken. */
export async function startCluster({ backend, gateways, workers, config }: ClusterOptions) {
  const postgres = await startPostgres();
  const redis = backend === 'Redis' ? await startRedis() : undefined;
  const shop = await startWorkshop({
    postgres,
    redis,
    config,
    commands: TROUBLE,
    services: ['gateway', 'reader'],
    sql: `
      insert into items (id) values (1), (2);
      insert into counters (id) select generate_series(0, ${LANES}) union select 1000;
      create table sent (key text primary key);
      create index on log (lane, seq);`,
  });
  const [moreGateways, allWorkers] = await Promise.all([
    Promise.all(range(gateways - 1).map(() => shop.startGateway())),
    Promise.all(range(workers).map(() => shop.startWorker())),
  ]);
  const services = { gateway: [shop.gateway, ...moreGateways], worker: allWorkers, reader: [shop.reader] };

  /** Replaces the services that have died, as an orchestrator would. */
  async function revive() {
    const replace = async (service: Service, index: number, group: Service[]) => {
      // A worker may meet a command that kills it before it is ready. The next call replaces it again.
      if (!service.running) group[index] = await service.restart().catch(() => service);
    };
    await Promise.all(Object.values(services).flatMap((group) => group.map(replace)));
  }

  return { shop, postgres, redis, services, revive };
}
