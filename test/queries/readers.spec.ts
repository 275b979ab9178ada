import { once } from 'node:events';
import { connect } from 'node:net';
import { freePort, type Service, type Stack, startStack, waitFor } from '../harness/index.js';

/** A read of `Gate` waits while the test holds advisory lock 1. A read of `Forget` does what a pooler may do. */
const sql = `
  create table "Items" ("Id" int primary key);
  insert into "Items" values (1);
  create view "Gate" as select pg_advisory_xact_lock_shared(1)::text as "Passed";
  create view "Prepared" as select count(*)::int as "Count" from pg_prepared_statements where statement like '%"Items"%';
  create view "Backends" as select current_setting('application_name') as "Name", pg_backend_pid() as "Pid";
  create function forget() returns int language plpgsql as $$ begin execute 'deallocate all'; return 1; end $$;
  create view "Forget" as select forget() as "Done";
  create view "Large" as select n as "Id", repeat('€', 11000) as "Text" from generate_series(1, 2000) n`;

async function whileGateIsShut(stack: Stack, work: () => Promise<void>) {
  await stack.database.transaction(async (transaction) => {
    await transaction.query('select pg_advisory_xact_lock(1)');
    await work();
  });
}

async function waitForQueriesAtGate(stack: Stack, count: number) {
  const waiting =
    "select from pg_stat_activity where datname = current_database() and wait_event = 'advisory'";
  await waitFor(async () => (await stack.sql(waiting)).length === count);
}

describe('one reader with one connection, and a heap of 256 MiB', () => {
  let stack: Stack;
  beforeAll(async () => {
    stack = await startStack({
      sql,
      config: `export default { limits: { queriesPerReader: 3, queryTime: '10m' } };`,
      env: {
        DATABASE_POOL_SIZE: '1',
        READER_TOKEN: 'the-reader-token-0001',
        NODE_OPTIONS: '--max-old-space-size=256',
      },
      services: ['gateway', 'reader'],
    });
  });

  it('refuses at once when it is saturated, and answers those that it took', async () => {
    let taken;
    await whileGateIsShut(stack, async () => {
      taken = Array.from({ length: 4 }, () => stack.http.get('/api/Gate'));
      const { status, headers, body } = await Promise.race(taken);
      expect([status, headers.get('retry-after'), body.error.code]).toEqual([503, '1', 'ReadersBusy']);
      expect(body.error.message).toContain('limits.queriesPerReader');
    });
    expect((await Promise.all(taken)).map(({ status }) => status).sort()).toEqual([200, 200, 200, 503]);
  });

  it('cancels a query whose caller has gone', async () => {
    await whileGateIsShut(stack, async () => {
      const caller = new AbortController();
      const request = fetch(`${stack.http.url}/api/Gate`, { signal: caller.signal }).catch(() => 'gone');
      await waitForQueriesAtGate(stack, 1);
      caller.abort();
      expect(await request).toBe('gone');
      await waitForQueriesAtGate(stack, 0);
      expect((await stack.http.get('/api/Items')).status).toBe(200);
    });
  });

  it('cancels a read whose cancellation arrives with it', async () => {
    const frame = (packet: object) => {
      const json = Buffer.from(JSON.stringify(packet));
      const lengths = Buffer.alloc(8);
      lengths.writeUInt32BE(json.length);
      return Buffer.concat([lengths, json]);
    };
    const caller = { sub: 'a', roles: ['admin'] };
    const request = { model: 'data', dialect: 'v4', root: '/', url: 'Gate', caller, headers: {} };
    const data = { token: 'the-reader-token-0001', reads: [{ ticket: 1, request }] };
    await whileGateIsShut(stack, async () => {
      const socket = connect(stack.reader.port, '127.0.0.1');
      socket.write(
        Buffer.concat([
          frame({ id: '1', pattern: 'read', data }),
          frame({ pattern: 'cancel', data: { ticket: 1 } }),
        ]),
      );
      const [answer] = await once(socket, 'data');
      socket.destroy();
      expect(String(answer)).toMatch(/cancelled|QueryTimeout/);
    });
  });

  it('cancels the queries of a gateway that has died', async () => {
    const gateway = await stack.startGateway();
    await whileGateIsShut(stack, async () => {
      const request = gateway.http.get('/api/Gate').catch(() => 'gone');
      await waitForQueriesAtGate(stack, 1);
      await gateway.kill();
      expect(await request).toBe('gone');
      await waitForQueriesAtGate(stack, 0);
    });
  });

  it('serves answers just under the limit, several at once, and refuses one above it', async () => {
    const size = async () => {
      const response = await fetch(`${stack.http.url}/api/Large`);
      return [response.status, (await response.arrayBuffer()).byteLength > 33_000_000];
    };
    expect(await Promise.all([size(), size(), size()])).toEqual(Array(3).fill([200, true]));
    const { body } = await stack.http.get('/api/Large?$compute=Text as Again');
    expect(body.error.message).toContain('limits.responseBytes');
    expect([stack.reader.running, stack.gateway.running]).toEqual([true, true]);
  });

  it('keeps statements prepared, but only so many, failed ones included', async () => {
    for (let top = 1; top <= 130; top++)
      await stack.http.get(`/api/Items?$top=${top}&$filter=1 div ${top % 2} eq 1`);
    // Two of the hundred are the settings and this query.
    expect((await stack.http.get('/api/Prepared')).body).toEqual([{ Count: 98 }]);
  });

  it('goes on where its prepared statements vanish, as behind a transaction pooler', async () => {
    for (const set of ['Items', 'Forget', 'Items', 'Forget', 'Items']) {
      expect((await stack.http.get(`/api/${set}`)).status).toBe(200);
    }
  });

  it('answers only to its token', async () => {
    const gateway = await stack.spawn('gateway', { READER_TOKEN: 'another-token-000001' });
    await waitFor(async () => (await gateway.ops.get('/health/ready')).body.checks.reader === false);
    const { status, body } = await gateway.http.get('/api/Items');
    expect([status, body.error.message]).toEqual([503, expect.stringContaining('READER_TOKEN')]);
    await gateway.kill();
  });

  it('hangs up on what is no gateway', async () => {
    const socket = connect(stack.reader.port, '127.0.0.1').on('error', () => undefined);
    socket.resume().write('GET /health HTTP/1.1\r\n\r\n');
    await once(socket, 'close');
    expect((await stack.http.get('/api/Items')).status).toBe(200);
  });
});

describe('two readers', () => {
  let stack: Stack;
  let readers: Service[];
  const servedBy = async () => (await stack.http.get('/api/Backends')).body[0].Name;
  const bothServe = async () => {
    const names = new Set();
    await waitFor(async () => names.add(await servedBy()).size === 2);
  };

  beforeAll(async () => {
    const ports = [await freePort(), await freePort()];
    stack = await startStack({
      sql,
      env: { READER_ADDRESS: `localhost:${ports[0]},127.0.0.1:${ports[1]}` },
      services: [],
    });
    readers = await Promise.all(
      ports.map((port, index) =>
        stack.startReader({ PORT: String(port), DATABASE_URL: `${stack.url}?application_name=${index}` }),
      ),
    );
    await stack.startGateway();
  });

  it('share the reads', bothServe);

  it('give each of many reads at once its own answer, though one of them waits and some fail', async () => {
    const numbers = Array.from({ length: 100 }, (_, n) => n);
    const isWrong = (n: number) => n % 7 === 0;
    let waiting;
    await whileGateIsShut(stack, async () => {
      waiting = stack.http.get('/api/Gate');
      const answers = await Promise.all(
        numbers.map((n) =>
          stack.http.get(`/odata/v4/Items(1)?$compute=Id mul ${n} as N&$select=${isWrong(n) ? 'M' : 'N'}`),
        ),
      );
      expect(answers.map(({ body }) => body.N ?? body.error.code)).toEqual(
        numbers.map((n) => (isWrong(n) ? 'UnknownProperty' : n)),
      );
    });
    expect((await waiting).status).toBe(200);
  });

  it.each(['SIGKILL', 'SIGSTOP'] as const)(
    'lose no read when one gets %s, and use it again when it is back',
    async (signal) => {
      let reads;
      await whileGateIsShut(stack, async () => {
        reads = [stack.http.get('/api/Gate'), stack.http.get('/api/Gate')];
        await waitForQueriesAtGate(stack, 2);
        readers[0].signal(signal);
      });
      expect((await Promise.all(reads)).map(({ status }) => status)).toEqual([200, 200]);
      readers[0] = await readers[0].restart();
      await bothServe();
    },
  );

  it('finish their reads before they stop, and are then missed clearly', async () => {
    let read;
    await whileGateIsShut(stack, async () => {
      read = stack.http.get('/api/Gate');
      await waitForQueriesAtGate(stack, 1);
      for (const reader of readers) reader.signal('SIGTERM');
      await waitFor(async () => (await stack.http.get('/health/ready')).body.checks.reader === false);
    });
    expect((await read).status).toBe(200);
    expect(await Promise.all(readers.map(({ exited }) => exited))).toEqual([0, 0]);

    const { status, headers, body } = await stack.http.get('/api/Items');
    expect([status, headers.get('retry-after'), body.error.code]).toEqual([503, '1', 'ReaderUnavailable']);
    // It can still take writes.
    expect((await stack.http.get('/health/ready')).status).toBe(200);
    await readers[1].restart();
    expect((await stack.http.get('/api/Items')).status).toBe(200);
  });
});

describe('a time limit of 300 ms', () => {
  let stack: Stack;
  beforeAll(async () => {
    const config = `export default { limits: { queryTime: '300ms' } };`;
    stack = await startStack({
      sql,
      config,
      env: { DATABASE_POOL_SIZE: '1' },
      services: ['gateway', 'reader'],
    });
  });

  it('ends a query that runs longer', async () => {
    await whileGateIsShut(stack, async () => {
      const { status, body } = await stack.http.get('/api/Gate');
      expect([status, body.error.message]).toEqual([504, expect.stringContaining('limits.queryTime')]);
    });
  });

  it('ends a read even when the database has frozen, and the next one gets a new connection', async () => {
    const pid = await waitFor(async () => (await stack.http.get('/api/Backends')).body[0].Pid);
    process.kill(pid, 'SIGSTOP');
    const frozen = await stack.http.get('/api/Items').finally(() => process.kill(pid, 'SIGCONT'));
    expect([frozen.status, frozen.body.error.code]).toEqual([503, 'DatabaseUnavailable']);
    await waitFor(async () => (await stack.http.get('/api/Items')).status === 200);
  });
});

describe('the config', () => {
  it('keeps a reader from starting with a wrong rule', async () => {
    const config = `export default { sets: { Items: { access: { user: { actions: ['read'], rows: 'id eq 1' } } } } };`;
    const reader = await (await startStack({ sql, config, services: [] })).spawn('reader');
    expect(await reader.exited).toBe(1);
    expect(reader.output).toContain("sets.Items.access.user.rows: Items has no property 'id'");
  });
});
