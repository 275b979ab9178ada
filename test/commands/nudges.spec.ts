import { describeWithRedis, startRedis } from '../harness/index.js';
import { range, startWorkshop, type Workshop } from './workshop.js';

const options = {
  services: ['gateway' as const, 'worker' as const],
  config: `worker: { sweepInterval: '1h' }`,
};

async function expectWaitedWritesToApply(shop: Workshop) {
  const statuses = [];
  for (const id of range(20)) statuses.push((await shop.http.post('/api/items', { id })).status);
  expect(statuses).toEqual(Array(20).fill(201));
}

it('a job backs a nudge that went to a worker which is gone', async () => {
  const shop = await startWorkshop(options);
  await shop.sql(
    `insert into laneway.workers select gen_random_uuid(), '{}', 'infinity' from generate_series(1, 100)`,
  );
  await expectWaitedWritesToApply(shop);
});

describeWithRedis('with Redis away', () => {
  it('a nudge alone has a waited write applied, by either of two workers', async () => {
    const redis = await startRedis();
    const shop = await startWorkshop({ ...options, redis });
    await shop.startWorker();
    await redis.stop();
    await expectWaitedWritesToApply(shop);
  });
});
