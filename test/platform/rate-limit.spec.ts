import { describeWithRedis, type HttpClient, startRedis, startStack, waitFor } from '../harness/index.js';

function configWith(rate: object) {
  const apiKeys = ['ann', 'bob', 'cat', 'dan'].map((name) => ({ key: name, sub: name, roles: ['admin'] }));
  return `export default ${JSON.stringify({ auth: { apiKeys }, limits: { rate } })}`;
}

async function allowed(...clients: HttpClient[]) {
  const outcomes = [];
  for (const client of clients) outcomes.push((await client.get('/nothing')).status !== 429);
  return outcomes;
}

test('a caller past the limit is told when to come back, and then may', async () => {
  const { http, stop } = await startStack({
    config: configWith({ requests: 2, per: '700ms' }),
    services: ['gateway'],
  });
  const refused = await waitFor(async () => {
    const answer = await http.as('ann').get('/nothing');
    return answer.status === 429 ? answer : undefined;
  });
  expect(refused.body.error).toMatchObject({
    code: 'RateLimited',
    message: expect.stringContaining('limits.rate'),
  });
  expect(refused.headers.get('retry-after')).toBe('1');
  expect(await allowed(http.as('bob'))).toEqual([true]);
  await waitFor(async () => (await allowed(http.as('ann')))[0]);
  await stop();
});

test('a batch is no way around it', async () => {
  const { http, stop } = await startStack({
    sql: 'create table notes (id int primary key)',
    config: configWith({ requests: 2, per: '1h' }),
    services: ['gateway', 'reader'],
  });
  const requests = ['a', 'b', 'c'].map((id) => ({ id, method: 'GET', url: 'notes' }));
  const { responses } = (await http.as('ann').post('/odata/v4/$batch', { requests })).body;
  expect(responses.map(({ status }: { status: number }) => status)).toEqual([200, 200, 429]);
  await stop();
});

describeWithRedis('with Redis', () => {
  test('gateways share the count, keep their own while Redis is away, and share again after', async () => {
    const redis = await startRedis();
    const stack = await startStack({ config: configWith({ requests: 2, per: '1h' }), redis, services: [] });
    const gateways = await Promise.all([stack.startGateway(), stack.startGateway()]);
    const [one, other] = [gateways[0].http, gateways[1].http];
    expect(await allowed(one.as('ann'), other.as('ann'), one.as('ann'), other.as('ann'))).toEqual([
      true,
      true,
      false,
      false,
    ]);

    redis.signal('SIGSTOP');
    expect(await allowed(one.as('bob'), one.as('bob'), one.as('bob'), one.as('ann'))).toEqual([
      true,
      true,
      false,
      false,
    ]);
    expect(await allowed(other.as('bob'))).toEqual([true]);

    await redis.restart();
    for (const gateway of gateways) {
      await waitFor(
        async () =>
          (await allowed(gateway.http.as('cat'))) && /shared through Redis again/.test(gateway.output),
      );
    }
    expect(await allowed(one.as('dan'), other.as('dan'), one.as('dan'))).toEqual([true, true, false]);
  });
});
