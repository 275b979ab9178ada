import { readVariables } from '#config';
import { Database } from '#database';
import { describeWith, freePort, type Service, type Stack, startStack, waitFor } from '../harness/index.js';
import { createHeadlessName, startBalancer } from './cluster-network.js';
import { scrape } from './metrics.js';
import { createCertificate, startPgBouncer, startPostgresPair, startSecureRedis } from './secure-servers.js';
import { startLoad } from './steady-load.js';

const sql = `
  create table "Steps" ("Id" serial primary key, "Lane" text, "Step" int);
  create table "Authors" ("Id" int primary key, "Name" text);
  create table "Notes" ("Id" int primary key, "AuthorId" int references "Authors")`;

const config = `export default {
  retry: { receiveRetryCount: 0, maxRetryCycles: 0 },
  // So rare that only a job or a notification can bring work to a worker.
  worker: { sweepInterval: process.env.SWEEP ?? '1h' },
  commands: {
    Step: {
      lane: ({ lane }) => lane,
      handle: ({ lane, step }, { db }) => db.query('insert into "Steps" ("Lane", "Step") values ($1, $2)', [lane, step]),
    },
    Trace: { handle: (_, { requestId, traceparent }) => ({ requestId, traceparent }) },
  },
};`;

describeWith('pgbouncer')(
  'behind PgBouncer in transaction mode, with a replica, and TLS to everything',
  () => {
    let stack: Stack;
    let postgres: Awaited<ReturnType<typeof startPostgresPair>>;
    let redis: Awaited<ReturnType<typeof startSecureRedis>>;
    let gateway: Service, worker: Service, reader: Service;
    let readerPort: string;
    const readers = createHeadlessName();

    const startReader = (HOST: string) => stack.startReader({ HOST, PORT: readerPort });
    const send = async (type: string, payload: unknown, headers = {}) =>
      (await gateway.http.post('/commands', { type, payload }, { prefer: 'wait=20', ...headers })).body;
    const readiness = async ({ ops }: Service) => (await ops.get('/health/ready')).body;

    async function query(url: string, text: string) {
      const database = new Database({ url, name: 'test', size: 1 });
      return database.query<Record<string, unknown>>(text).finally(() => database.close());
    }

    beforeAll(async () => {
      const certificate = createCertificate();
      postgres = await startPostgresPair(certificate);
      redis = await startSecureRedis(certificate);
      stack = await startStack({
        sql,
        config,
        postgres: postgres.primary as never,
        services: [],
        migrate: false,
      });
      const pooled = await startPgBouncer(stack.url, certificate);
      expect(await stack.cli(['migrate'], { DATABASE_URL: pooled })).toMatchObject({ code: 0, stderr: '' });

      readerPort = String(await freePort());
      readers.resolveTo('127.0.0.1');
      Object.assign(stack.env, {
        DATABASE_URL: pooled,
        DATABASE_DIRECT_URL: stack.url,
        DATABASE_REPLICA_URL: Object.assign(new URL(stack.url), { port: new URL(postgres.replica.url).port })
          .href,
        JOURNAL_POOL_SIZE: '4',
        REDIS_URL: redis.url,
        READER_ADDRESS: `readers:${readerPort}`,
        NODE_EXTRA_CA_CERTS: certificate.cert,
        NODE_OPTIONS: readers.NODE_OPTIONS,
      });
      [gateway, worker, reader] = await Promise.all([
        stack.startGateway(),
        stack.startWorker(),
        startReader('127.0.0.1'),
      ]);
    }, 120_000);

    test('commands arrive by a job in Redis and by a notification, and the migration has left no lock', async () => {
      expect(await send('Step', { lane: 'first', step: 0 })).toMatchObject({ state: 'applied' });
      const [{ id }] = await stack.sql(`select laneway.send('Step', '{"lane": "first", "step": 1}') as id`);
      expect((await gateway.http.get(`/commands/${id}`, { prefer: 'wait=20' })).body.state).toBe('applied');
      expect(await readiness(worker)).toEqual({ status: 'ready', checks: { database: true, redis: true } });
      expect(await scrape(worker)).toMatchObject({ 'laneway_pool_size{pool="journal"}': 4 });
      expect(await stack.sql(`select from pg_locks where locktype = 'advisory' and objsubid = 1`)).toEqual(
        [],
      );
    });

    test("with no collector, a handler gets the caller's own traceparent", async () => {
      const traceparent = `00-${'1'.repeat(32)}-${'2'.repeat(16)}-01`;
      const { result } = await send('Trace', null, { traceparent, 'x-request-id': 'mine' });
      expect(result).toEqual({ requestId: 'mine', traceparent });
    });

    test('a start is refused where BullMQ would go through the pooler, or the direct URL is wrong or alone', async () => {
      const pooled = await stack.cli(['worker'], { REDIS_URL: '', DATABASE_DIRECT_URL: '' });
      expect(pooled).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/^laneway: BullMQ cannot .*\n$/),
      });
      const DATABASE_DIRECT_URL = Object.assign(new URL(stack.url), { password: 'wrong' }).href;
      expect((await stack.cli(['worker'], { DATABASE_DIRECT_URL })).stderr).toContain(
        'Check DATABASE_DIRECT_URL',
      );
      expect(() => readVariables({ DATABASE_DIRECT_URL })).toThrow('DATABASE_URL is not');
    });

    test('sslmode means what it means to psql', async () => {
      const withMode = (mode: string) => query(stack.url.replace(/\?.*/, `?sslmode=${mode}`), 'select');
      await expect(withMode('require')).resolves.toHaveLength(1);
      await expect(withMode('verify-full')).rejects.toThrow(/self-signed certificate/);
      await expect(withMode('disable')).rejects.toThrow(/no encryption/);
    });

    test('a read may miss a write that the replica lacks, unless it asks not to or goes with that write', async () => {
      const { http } = gateway;
      await query(postgres.replica.url, 'select pg_wal_replay_pause()');
      await waitFor(async () => {
        const [replay] = await query(postgres.replica.url, 'select pg_get_wal_replay_pause_state() as state');
        return replay!.state === 'paused';
      });
      await http.post('/api/Authors', { Id: 1, Name: 'Ada' });
      expect((await http.get('/api/Authors/1')).status).toBe(404);
      expect((await http.get('/api/Authors/1', { 'cache-control': 'no-cache' })).status).toBe(200);
      expect((await http.get('/odata/v2/Authors(1)', { 'cache-control': 'no-cache' })).status).toBe(200);

      const note = await http.post('/odata/v4/Notes?$expand=Author', { Id: 1, AuthorId: 1 });
      expect(note.body.Author).toMatchObject({ Name: 'Ada' });
      const requests = [
        { id: 'before', method: 'GET', url: 'Authors(1)' },
        { id: 'write', method: 'POST', url: 'Authors', body: { Id: 2 } },
        { id: 'after', method: 'GET', url: 'Authors(2)' },
      ];
      const { responses } = (await http.post('/odata/v4/$batch', { requests })).body;
      expect(responses).toMatchObject([{ status: 404 }, { status: 201 }, { status: 200 }]);
      expect((await http.get("/admin/commands?$filter=type eq 'Notes.create'")).body.value).toHaveLength(1);

      await stack.sql('create table "Tags" ("Id" int primary key)');
      expect((await http.get('/api/Tags')).status).toBe(200);
      await query(postgres.replica.url, 'select pg_wal_replay_resume()');
      await waitFor(async () => (await http.get('/api/Authors/1')).status === 200);
    });

    test('a rolling update under load fails no request and loses no command, and a new reader gets reads', async () => {
      const balancer = await startBalancer(gateway.port);
      const load = startLoad(balancer.http);
      const retire = async (old: Service) => {
        await load.goesOn();
        expect(await old.stop()).toBe(0);
        await load.goesOn();
      };
      const old = { gateway, worker, reader };

      reader = await startReader('127.0.0.2');
      readers.resolveTo('127.0.0.1', '127.0.0.2');
      await waitFor(async () => (await scrape(reader))['laneway_queries_total{source="replica"}'], {
        interval: 200,
      });
      await retire(old.reader);
      readers.resolveTo('127.0.0.2');

      worker = await stack.startWorker({ SWEEP: '1s' });
      await retire(old.worker);

      gateway = await stack.startGateway();
      balancer.target = gateway.port;
      await retire(old.gateway);

      const { sent, failures } = await load.stop();
      expect(failures).toEqual([]);
      await waitFor(
        async () => (await stack.sql('select from laneway.commands where place is not null')).length === 0,
      );
      for (const lane of ['a', 'b', 'rest']) {
        const steps = await stack.sql('select "Step" from "Steps" where "Lane" = $1 order by "Id"', [lane]);
        expect(steps.map(({ Step }) => Step)).toEqual([...Array(sent[lane]).keys()]);
      }
      expect(await stack.sql('select message from laneway.errors')).toEqual([]);
      expect([...Object.values(old), gateway, worker, reader].map(({ stderr }) => stderr).join('')).toBe('');
    }, 120_000);

    test('without Redis and the replica, the services say so, stay ready, and go on', async () => {
      await Promise.all([redis.server.kill(), postgres.replica.stop('SIGQUIT')]);
      expect((await gateway.http.post('/api/Authors', { Id: 3 })).status).toBe(201);
      expect((await gateway.http.get('/api/Authors/3')).status).toBe(200);

      await waitFor(async () => !(await readiness(reader)).checks.replica);
      expect(await readiness(reader)).toEqual({
        status: 'ready',
        checks: { database: true, replica: false },
      });
      expect(await readiness(gateway)).toMatchObject({ status: 'ready', checks: { redis: false } });
      expect(await scrape(worker)).toMatchObject({ 'laneway_dependency_up{dependency="redis"}': 0 });
    });

    test("the pooler's word that Postgres has gone counts as an outage", async () => {
      const failure = query(stack.env.DATABASE_URL!, 'select pg_sleep(60)').catch((error) => error);
      await waitFor(
        async () => (await stack.sql(`select from pg_stat_activity where wait_event = 'PgSleep'`)).length,
      );
      await postgres.primary.stop('SIGQUIT');
      expect(await failure).toMatchObject({ code: 'DatabaseUnavailable', cause: { code: '08P01' } });
    });
  },
);
