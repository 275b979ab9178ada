import { createDatabase, describeWithRedis, startPostgres, startRedis, waitFor } from '../harness/index.js';

test('a private Postgres keeps what was committed through a crash', async () => {
  const postgres = await startPostgres();
  const { sql } = await createDatabase(`create table notes as select 'é' as note`, postgres.url);
  await postgres.crash();
  await expect(sql('select 1')).rejects.toThrow();
  await postgres.start();
  expect(await waitFor(() => sql('select upper(note) from notes'))).toEqual([{ upper: 'É' }]);
});

test('waitFor fails, with the last reason, when its condition never holds', async () => {
  await expect(waitFor(() => Promise.reject(new Error('not so')), { timeout: 1 })).rejects.toThrow(/not so/);
});

describeWithRedis('a private Redis', () => {
  test('comes back empty on the same port', async () => {
    const redis = await startRedis();
    await redis.call('set', 'key', 'value');
    expect(await redis.call('get', 'key')).toBe('value');
    await redis.restart();
    expect(await redis.call('get', 'key')).toBeNull();
  });
});
