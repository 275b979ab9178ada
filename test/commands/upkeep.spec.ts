import { waitFor } from '../harness/index.js';
import { range, startWorkshop, update } from './workshop.js';

it('removes old commands and their keys, but never poison, what waits behind it, or a result that is still needed', async () => {
  const shop = await startWorkshop({
    services: ['gateway', 'worker'],
    sql: 'insert into items (id) select generate_series(0, 99)',
    config: 'retention: 2000',
  });
  shop.raise('broken');
  const [needed, poisoned, held] = await shop.sendAll([
    { type: 'Step', payload: { lane: 'kept', n: 7 } },
    { type: 'Step', payload: { lane: 'kept', n: 8, failWhile: 'broken' } },
    { type: 'Step', payload: { lane: 'kept', n: { $result: '0/n' } } },
  ]);
  await shop.outcome(poisoned);
  const keyed = () => shop.send('Step', { lane: 'keyed' }, {}, shop.http.with({ 'idempotency-key': 'old' }));
  const first = await keyed();
  await shop.send('Step', { refuse: true }, { lane: 'halted', onRejection: 'halt' });
  for (const round of range(3))
    await shop.sendAll(range(1000).map((n) => update('items', n % 100, { n: round + n })));

  await waitFor(async () => (await shop.sql('select from laneway.commands')).length === 3);
  await waitFor(
    async () =>
      (await shop.sql('select from laneway.requests union all select from laneway.halted_lanes')).length ===
      0,
  );
  expect(await shop.states([needed, poisoned, held])).toEqual(['applied', 'poisoned', 'held']);
  expect(await keyed()).not.toBe(first);

  shop.lower('broken');
  await shop.http.post(`/admin/poison/${poisoned}/replay`);
  await waitFor(async () => (await shop.logOf('kept')).join() === '7,8,7');
  await waitFor(async () => (await shop.sql('select from laneway.commands')).length === 0);
  await shop.stop();
});

describe('a command of a type that the worker does not know', () => {
  it('waits for a worker that does, uncharged, and is poisoned only in the end', async () => {
    const shop = await startWorkshop({
      services: ['gateway'],
      commands: `...(!existsSync('old') && { New: step }),`,
      config: `retry: { retryCycleDelay: '1h', receiveErrorHandling: 'drop' },`,
    });
    shop.raise('old');
    await shop.startWorker();
    const ids = await shop.sendAll([
      { type: 'New', payload: { lane: 'deploy', n: 1 } },
      { type: 'Step', payload: { lane: 'deploy', n: 2 } },
    ]);
    const [{ id: unheardOf }] = await shop.sql<{ id: string }>(`select laneway.send('Misspelt', '{}') as id`);
    await waitFor(
      async () => (await shop.sql(`select from laneway.commands where place = 'head'`)).length === 2,
    );
    await shop.outcome(await shop.send('Step'));
    expect(await Promise.all([...ids, unheardOf].map(shop.read))).toMatchObject(
      Array(3).fill({ state: 'queued', attempts: 0 }),
    );

    shop.lower('old');
    await shop.startWorker();
    expect(await shop.outcomes(ids)).toMatchObject([{ state: 'applied', attempts: 1 }, { state: 'applied' }]);
    expect(await shop.logOf('deploy')).toEqual([1, 2]);

    await shop.sql(`update laneway.commands set due_at = due_at - interval '12 hours' where id = $1`, [
      unheardOf,
    ]);
    expect(await shop.outcome(unheardOf)).toMatchObject({
      state: 'poisoned',
      lane: 'laneway:unrouted/Misspelt',
      error: { code: 'UnknownCommandType' },
    });
  });
});
