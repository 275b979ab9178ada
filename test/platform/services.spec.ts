import {
  createDatabase,
  createFolder,
  freePort,
  runCli,
  Service,
  startPostgres,
  startStack,
  waitFor,
} from '../harness/index.js';

const NAMES = ['gateway', 'worker', 'reader'] as const;

describe('services whose database comes and goes', () => {
  test('are live before it is there, ready only while it is, and stop cleanly', async () => {
    const postgres = await startPostgres();
    const stack = await startStack({ postgres, services: [] });
    await postgres.stop();
    const services: Service[] = [];
    for (const name of NAMES) services.push(await stack.spawn(name));

    for (const service of services) {
      await service.waitForOutput(/Waiting up to 60 s for the database/);
      expect((await service.ops.get('/health/live')).status).toBe(200);
      expect(await service.ops.get('/health/ready')).toMatchObject({
        status: 503,
        body: { status: 'starting' },
      });
    }
    expect((await stack.http.get('/health/live')).status).toBe(200);
    const early = await stack.http.get('/api/Anything');
    expect([early.status, early.body.error.code, early.headers.get('retry-after')]).toEqual([
      503,
      'Starting',
      '1',
    ]);

    await postgres.start();
    await Promise.all(services.map((service) => service.ready()));
    expect((await stack.http.get('/health/ready')).body).toMatchObject({ checks: { database: true } });

    await postgres.crash();
    for (const service of services) {
      await waitFor(async () => (await service.ops.get('/health/ready')).body.checks.database === false);
      expect((await service.ops.get('/health/live')).status).toBe(200);
    }

    await postgres.start();
    await Promise.all(services.map((service) => service.ready()));
    expect(await Promise.all(services.map((service) => service.stop()))).toEqual([0, 0, 0]);
  });
});

describe('a start that cannot succeed ends with one line that says what to do', () => {
  async function refusal(args: string[], env: Record<string, string>) {
    const cwd = createFolder({ 'laneway.config.mjs': `export default { auth: 'none' };` });
    const { code, stderr } = await runCli(args, { cwd, env: { PORT: String(await freePort()), ...env } });
    expect(code).toBe(1);
    expect(stderr.trimEnd().split('\n')).toHaveLength(1);
    return stderr;
  }

  test('no DATABASE_URL', async () => {
    expect(await refusal(['worker'], {})).toMatch(/DATABASE_URL is not set/);
  });

  test('a database that stays away', async () => {
    const DATABASE_URL = `postgres://app:hunter2hunter2@127.0.0.1:${await freePort()}/shop`;
    const line = await refusal(['migrate'], { DATABASE_URL, DATABASE_WAIT: '300ms' });
    expect(line).toMatch(/cannot be reached \(connect ECONNREFUSED.*check DATABASE_URL/);
  });

  test('a wrong password, which is not waited for', async () => {
    const { url } = await createDatabase();
    const DATABASE_URL = Object.assign(new URL(url), { password: 'wrong' }).href;
    expect(await refusal(['reader'], { DATABASE_URL })).toMatch(/password authentication failed/);
  });

  test.each(['PORT', 'OPS_PORT'])('a taken %s', async (variable) => {
    const taken = new URL(process.env.TEST_POSTGRES_URL!).port;
    const line = await refusal(['gateway'], {
      DATABASE_URL: process.env.TEST_POSTGRES_URL!,
      [variable]: taken,
    });
    expect(line).toContain(`Port ${taken} on 127.0.0.1 is taken. Stop what uses it, or set ${variable}.`);
  });
});
