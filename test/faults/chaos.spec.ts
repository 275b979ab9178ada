import { describeWithRedis, waitFor } from '../harness/index.js';
import { audit, FLAWLESS, unfinished } from './audit.js';
import { type ChaosOptions, runChaos } from './chaos.js';
import { startCluster } from './cluster.js';
import { startLoad } from './load.js';

// `npm run chaos` sets this, for the long run at the default lease.
declare const LONG_CHAOS: boolean | undefined;

const long = typeof LONG_CHAOS !== 'undefined';
const seed = process.env.CHAOS_SEED ?? '1';
const size = long
  ? { commands: 100_000, lease: 8000, rest: 100 }
  : { commands: 4000, lease: 2000, rest: 200 };

function survivesChaos(backend: ChaosOptions['backend']) {
  it(`loses, doubles and reorders none of ${size.commands} commands (seed ${seed})`, async () => {
    const result = await runChaos({ backend, seed, ...size });
    if (long) process.stderr.write(`${backend}: ${JSON.stringify(result, null, 2)}\n`);
    expect(result).toMatchObject({ acknowledged: size.commands, found: FLAWLESS });
  }, 1_200_000);
}

describeWithRedis('through random faults, with BullMQ on Redis, Laneway', () => survivesChaos('Redis'));

describe('through random faults, with BullMQ on Postgres, Laneway', () => survivesChaos('Postgres'));

it('has an audit that fails when order is broken on purpose, or a write is lost or doubled', async () => {
  const cluster = await startCluster({ backend: 'Postgres', gateways: 1, workers: 1 });
  await cluster.shop.sql(
    `alter table laneway.commands alter position set default nextval('laneway.positions') # 3`,
  );
  const load = startLoad(cluster, { seed, commands: 300 });
  await load.sent;
  await waitFor(async () => (await unfinished(cluster)) === 0);
  const found = await audit(cluster, load.acknowledged);
  expect(found.outOfOrder).toBeGreaterThan(0);
  expect(found).toMatchObject({ lost: 0, twice: 0 });

  await cluster.shop.sql(`
    delete from log where seq = (select min(seq) from log);
    insert into log (lane, n) select lane, n from log limit 2`);
  expect(await audit(cluster, load.acknowledged)).toMatchObject({ lost: 1, twice: 2 });
});
