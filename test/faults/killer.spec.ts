import { range } from '../commands/workshop.js';
import { waitFor } from '../harness/index.js';
import { startCluster } from './cluster.js';

it('poisons a command that kills its worker, and charges none that ran beside it', async () => {
  const { shop, revive } = await startCluster({
    backend: 'Postgres',
    gateways: 1,
    workers: 1,
    config: 'worker: { lease: 1500 }',
  });
  shop.raise('beside');
  const bystanders = await shop.sendAll(
    range(4).map((n) => ({ type: 'Step', payload: { lane: `bystander ${n}`, holdWhile: 'beside' } })),
  );
  await Promise.all(bystanders.map(shop.untilRunning));
  const killer = await shop.send('Killer', { lane: 'killer' });
  await waitFor(async () => (await shop.read(killer)).attempts === 1);

  await waitFor(
    async () => {
      await revive();
      // Held until each has been marked, so that all were running at the first death.
      const marked = await shop.sql('select from laneway.commands where suspect');
      if (marked.length === 5) shop.lower('beside');
      return (await shop.read(killer)).state === 'poisoned';
    },
    { timeout: 100_000 },
  );
  expect(await shop.read(killer)).toMatchObject({ attempts: 2, error: { code: 'WorkerLost' } });
  expect(await shop.outcomes(bystanders)).toMatchObject(
    Array(4).fill({ state: 'applied', attempts: 1, history: [] }),
  );
}, 120_000);
