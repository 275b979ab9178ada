import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { atEndOfFile, startPostgres, waitFor } from '../harness/index.js';
import { startWorkshop, update, type Workshop } from './workshop.js';

let shop: Workshop;

beforeAll(async () => {
  shop = await startWorkshop({
    postgres: await startPostgres(),
    services: [],
    sql: `
      insert into counters values (1);
      create table workers (name text);
      create role laneway superuser login password 'of-this-test';`,
    commands: `Hire: { handle: (name, { db }) => db.query('insert into workers (name) values ($1)', [name]) },`,
  });
});

afterEach(() => shop.stop());

const through = (changes: Partial<URL>) => ({ DATABASE_URL: Object.assign(new URL(shop.url), changes).href });

/** Passes connections on to Postgres and keeps what they say. As in a transaction pooler, `listen` comes to nothing. */
async function startDeafProxy() {
  const heard: string[] = [];
  const { hostname, port } = new URL(shop.url);
  const server = createServer((client) => {
    const upstream = connect(Number(port), hostname);
    client.on('data', (bytes) => {
      heard.push(bytes.toString('latin1'));
      upstream.write(bytes.toString('latin1').replace(/listen(?= )/gi, '--    '), 'latin1');
    });
    upstream.pipe(client);
    for (const socket of [client, upstream])
      socket.on('error', () => undefined).on('close', () => (client.destroy(), upstream.destroy()));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  atEndOfFile(() => server.close());
  return { heard, port: String((server.address() as AddressInfo).port) };
}

it('needs nothing that outlives a transaction, not even LISTEN', async () => {
  const proxy = await startDeafProxy();
  const [{ http }] = await Promise.all([
    shop.startGateway(through({ port: proxy.port })),
    shop.startWorker(through({ port: proxy.port })),
  ]);
  await shop.sql(`select laneway.send('Step', '{"lane": "counters/1", "n": 1}')`);
  const answer = await http.post(
    '/commands',
    [update('counters', 1, { n: 2 }), { type: 'Step', payload: { lane: 'counters/1', n: 3 } }],
    { prefer: 'wait=50' },
  );
  expect(answer.body.value).toMatchObject([{ state: 'applied' }, { state: 'applied' }]);
  expect(await shop.logOf('counters/1')).toEqual([1, 2, 3]);

  const said = proxy.heard.join('\0');
  expect(said).toContain("set_config('jit', 'off', true)");
  // BullMQ names its listening connection, which is a direct one.
  expect(said.match(/set_config\((?!'application_name', \$1, false)[^\0]*, false\)/)).toBeNull();
  expect(
    said.match(/(\0.|;)\s*set (?!local|transaction|constraints)\w+|pg_(try_)?advisory_lock/gi),
  ).toBeNull();
});

it('listens again after its connection is cut', async () => {
  await shop.startGateway();
  const listeners = () =>
    shop.sql<{ pid: number }>(`select pid from pg_stat_activity where query like 'listen%laneway_outcomes%'`);
  const [{ pid }] = await waitFor(async () => ((await listeners()).length === 1 ? listeners() : undefined));
  await shop.sql('select pg_terminate_backend($1)', [pid]);
  await waitFor(async () => (await listeners()).some((listener) => listener.pid !== pid));
});

it('lets a handler reach its own table of a name that the journal has too, under a role named laneway', async () => {
  const [{ http }] = await Promise.all([
    shop.startGateway(),
    shop.startWorker(through({ username: 'laneway', password: 'of-this-test' })),
  ]);
  expect(
    (await http.post('/commands', { type: 'Hire', payload: 'one' }, { prefer: 'wait=50' })).body.state,
  ).toBe('applied');
  expect(await shop.sql('select name from public.workers')).toEqual([{ name: 'one' }]);
});
