import { range, update } from '../commands/workshop.js';
import { describeWithRedis, waitFor } from '../harness/index.js';
import { audit, FLAWLESS, unfinished } from './audit.js';
import { type Cluster, startCluster } from './cluster.js';
import { startLoad } from './load.js';

// The promise is made for the default lease and sweep, so those are what these tests run with.
const RESUMES_WITHIN = { timeout: 15_000, interval: 100 };

describeWithRedis('under load, nothing is lost, doubled, reordered or charged when', () => {
  let cluster: Cluster;
  let shop: Cluster['shop'];
  let load: ReturnType<typeof startLoad>;

  beforeAll(async () => {
    cluster = await startCluster({ backend: 'Redis', gateways: 1, workers: 2 });
    shop = cluster.shop;
  });

  beforeEach(async () => {
    await cluster.revive();
    await shop.sql('truncate log; delete from laneway.commands');
    load = startLoad(cluster, { seed: expect.getState().currentTestName!, commands: 20_000, rest: 150 });
    await load.untilMore();
  });

  afterEach(async () => {
    for (const worker of cluster.services.worker) worker.signal('SIGCONT');
    await load.stop();
    await waitFor(async () => (await unfinished(cluster)) === 0);
    expect(await audit(cluster, load.acknowledged)).toEqual(FLAWLESS);
    expect(
      await shop.sql(
        `select id, state, history from laneway.commands where state <> 'applied' or attempts <> 1`,
      ),
    ).toEqual([]);
  }, 60_000);

  /** Has each worker in the middle of a handler's transaction, with a further command behind each. */
  async function occupyWorkers(flag: string) {
    shop.raise(flag);
    const lanes: string[] = [];
    const pids = new Set<number>();
    while (pids.size < cluster.services.worker.length) {
      const lane = `${flag} ${lanes.length}`;
      const [id] = await shop.sendAll([
        { type: 'Step', payload: { lane, n: 1, holdWhile: flag } },
        { type: 'Step', payload: { lane, n: 2 } },
      ]);
      await shop.untilRunning(id);
      lanes.push(lane);
      for (const { pid } of cluster.services.worker) if (shop.noted(`held ${id} in ${pid}`)) pids.add(pid);
    }
    return {
      release: () => shop.lower(flag),
      applied: () =>
        waitFor(
          async () => (await Promise.all(lanes.map(shop.logOf))).every((log) => log.join() === '1,2'),
          RESUMES_WITHIN,
        ),
    };
  }

  it('a worker is killed in mid-transaction', async () => {
    const work = await occupyWorkers('killed');
    await cluster.services.worker[0].kill();
    work.release();
    await work.applied();
  });

  it('a worker is frozen past its lease, and woken after its lanes have moved on', async () => {
    const work = await occupyWorkers('frozen');
    const [frozen, other] = cluster.services.worker;
    frozen.signal('SIGSTOP');
    work.release();
    await work.applied();

    frozen.signal('SIGCONT');
    await other.stop();
    await shop.outcome(await shop.send('Step'));
    await work.applied();
  });

  it('a worker is frozen in the middle of a batch', async () => {
    await cluster.services.worker[1].stop();
    const [worker] = cluster.services.worker;
    const holdsPartition = `select objid::int as partition from pg_locks join pg_stat_activity using (pid)
      where locktype = 'advisory' and state = 'idle in transaction' and backend_xid is not null`;
    await shop.sendAll(range(1000).map((n) => update('counters', 1000, { n })));
    load.acknowledged.set('counters/1000', 1000);
    await waitFor(
      async () => {
        worker.signal('SIGSTOP');
        const caught = await waitFor(async () => (await shop.sql(holdsPartition)).length, {
          timeout: 100,
        }).catch(() => 0);
        if (!caught) worker.signal('SIGCONT');
        return caught;
      },
      { interval: 5 },
    );

    const [{ partition }] = await shop.sql(holdsPartition);
    const inPartition = `select count(*) from laneway.commands
      where state = 'applied' and ('x' || left(lane_id::text, 1))::bit(3)::int = $1`;
    const [{ count: before }] = await shop.sql(inPartition, [partition]);
    await cluster.revive();
    await waitFor(async () => (await shop.sql(inPartition, [partition]))[0].count !== before, RESUMES_WITHIN);
  });

  it('a worker gets SIGTERM, and hands back what does not finish', async () => {
    const work = await occupyWorkers('terminated');
    expect(await cluster.services.worker[0].stop()).toBe(0);
    work.release();
    await work.applied();
    expect(await shop.sql('select from laneway.commands where suspect')).toEqual([]);
  });

  it('a gateway is killed between its commit and its job', async () => {
    cluster.redis!.signal('SIGSTOP');
    const id = await shop.send('Step');
    await cluster.services.gateway[0].kill();
    await cluster.redis!.restart();
    await waitFor(
      async () =>
        (await shop.sql(`select from laneway.commands where id = $1 and state = 'applied'`, [id])).length,
      RESUMES_WITHIN,
    );
    await cluster.revive();
  });

  it('a reader is killed', async () => {
    await cluster.services.reader[0].kill();
    expect((await shop.http.get('/api/items')).status).toBe(503);
    await load.untilMore();
    await cluster.revive();
    await waitFor(async () => (await shop.http.get('/api/items')).status === 200, RESUMES_WITHIN);
  });

  it('Redis is flushed, stopped, and started empty', async () => {
    await cluster.redis!.flush();
    await load.untilMore();
    await cluster.redis!.stop();
    await load.untilMore();
    expect((await shop.http.patch('/api/items/1', { n: 1 })).status).toBe(200);
    expect((await shop.http.get('/health/ready')).status).toBe(200);

    await cluster.redis!.start();
    const completedJobs = async () =>
      ((await cluster.redis!.call('xrange', 'bull:lanes:events', '-', '+')) as string[])
        .flat(2)
        .includes('completed');
    await waitFor(completedJobs, RESUMES_WITHIN);
  });

  it('Postgres crashes, and meanwhile the gateway says so', async () => {
    const work = await occupyWorkers('crashed');
    await shop.http.post('/admin/lanes/items/2/pause');
    const waiting = shop.http.patch('/odata/v4/items(2)', { n: 2 }, { prefer: 'wait=3' });
    const { id } = await waitFor(
      async () => (await shop.sql(`select id from laneway.commands where lane = 'items/2'`))[0],
    );

    await cluster.postgres.crash();
    const unknown = await waiting;
    expect([unknown.status, unknown.body.error.code, unknown.headers.get('location')]).toEqual([
      503,
      'OutcomeUnknown',
      `/commands/${id}`,
    ]);
    for (const answer of [
      await shop.http.post('/commands', { type: 'Step' }),
      await shop.http.patch('/api/items/1', { n: 1 }),
      await shop.http.get('/api/items'),
    ]) {
      expect([answer.status, answer.body.error.code, answer.headers.has('retry-after')]).toEqual([
        503,
        'DatabaseUnavailable',
        true,
      ]);
    }
    work.release();

    await cluster.postgres.start();
    await work.applied();
    await shop.http.post('/admin/lanes/items/2/resume');
    expect(
      Object.values(cluster.services)
        .flat()
        .every(({ running }) => running),
    ).toBe(true);
  });

  it('a row is locked by someone else', async () => {
    const release = await shop.hold('select from counters where id < 40 for update');
    await load.untilMore(400);
    const others = await shop.sendAll(
      range(32).map((n) => ({ type: 'items.create', payload: { values: { id: 100 + n } } })),
    );
    expect(await shop.outcomes(others)).toMatchObject(Array(32).fill({ state: 'applied' }));
    await release();
  });
});
