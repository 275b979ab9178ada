import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import pino from 'pino';
import { configSchema } from '#config';
import { Database } from '#database';
import { Cancellation } from '../../apps/reader/src/cancellation.js';
import { Paces } from '../../apps/reader/src/database/paces.js';
import { QueryRunner } from '../../apps/reader/src/database/query-runner.js';
import { createDatabase, type TestDatabase, waitFor } from '../harness/index.js';

const [FAILS, WAITS, WRITES, NO_ROW, HANGS_UP] = [0, -1, -2, -3, -4];
const sql = `
  create table written (n int);
  create function probe(n int) returns int language plpgsql as $$ begin
    if n = ${WAITS} then perform pg_advisory_xact_lock_shared(1); end if;
    if n = ${WRITES} then insert into written values (n); end if;
    if n = ${HANGS_UP} then perform pg_terminate_backend(pg_backend_pid()); perform pg_sleep(60); end if;
    return 1200 / n;
  end $$`;
const text = `select probe($1), now()::text, current_setting('statement_timeout') where $1::int <> ${NO_ROW}`;

describe('reads of one quick statement', () => {
  let test: TestDatabase;
  let pool: Database;
  let runner: QueryRunner;

  const run = (n: number, cancellation = new Cancellation()) =>
    runner.run({ name: 'probe', text, values: [String(n)] }, cancellation);
  const outcomeOf = (n: number, cancellation?: Cancellation) =>
    run(n, cancellation).then(
      (row) => row?.[0],
      (error) => error.code ?? error.message,
    );
  const whileLocked = (work: () => Promise<unknown>) =>
    test.database.transaction(async (transaction) => {
      await transaction.query('select pg_advisory_xact_lock(1)');
      await work();
    });
  const waitForWaiters = (count: number) =>
    waitFor(async () => {
      const waiting = `select from pg_stat_activity where datname = current_database() and wait_event = 'advisory'`;
      return (await test.database.query(waiting)).length === count;
    });

  beforeAll(async () => {
    test = await createDatabase(sql);
    pool = new Database({ url: test.url, name: 'reader', size: 2 });
    const { limits } = configSchema.parse({ limits: { queryTime: '10m' } });
    const alwaysQuick = Object.assign(new Paces(), { companySize: () => 4 });
    runner = new QueryRunner(pool, limits, pino({ enabled: false }), alwaysQuick);
  });
  afterAll(() => pool.close());

  it('share transactions, up to the size of a company, and each get their own answer', async () => {
    // On a busy machine, any of them may be sent again on its own.
    await waitFor(async () => {
      const rows = await Promise.all([1, 2, 3, 4, 5, 6, 8, 10].map((n) => run(n)));
      expect(rows.map((row) => Number(row[0]))).toEqual([1200, 600, 400, 300, 240, 200, 150, 120]);
      return new Set(rows.map((row) => row[1])).size === 2 && rows.every((row) => row[2] === '100ms');
    });
  });

  it('leave a lone one its whole time', async () => {
    expect((await run(1))[2]).toBe('10min');
  });

  it.each([
    ['finds no row', NO_ROW, undefined],
    ['fails', FAILS, 'DivisionByZero'],
    ['tries to write', WRITES, '25006'],
    ['loses its connection', HANGS_UP, 'DatabaseUnavailable'],
  ])('are not affected by one that %s', async (_, n, outcome) => {
    expect(await Promise.all([1, n, 2, 3].map((n) => outcomeOf(n)))).toEqual(['1200', outcome, '600', '400']);
  });

  it('do not wait for a slow one, which still gets its answer', async () => {
    let slow;
    await whileLocked(async () => {
      const [before, waiting, ...behind] = [1, WAITS, 2, 3].map((n) => outcomeOf(n));
      slow = waiting;
      expect(await Promise.all([before, ...behind])).toEqual(['1200', '600', '400']);
    });
    expect(await slow).toBe('-1200');
  });

  it('can be cancelled one by one while they wait for a connection', async () => {
    const cancellations = [1, 2, 3].map(() => new Cancellation());
    let outcomes;
    await whileLocked(async () => {
      for (const count of [1, 2]) {
        void run(WAITS);
        await waitForWaiters(count);
      }
      outcomes = cancellations.map((cancellation, index) => outcomeOf(index + 1, cancellation));
      expect(runner.queueLength).toBe(3);
      cancellations[1].request();
      expect([await outcomes[1], runner.queueLength]).toEqual(['The read was cancelled.', 2]);
    });
    expect(await Promise.all([outcomes[0], outcomes[2]])).toEqual(['1200', '400']);
  });

  it('have as long to reach the server as a lone one has, as when a pooler holds them up', async () => {
    await Promise.all([run(1), run(2)]);
    jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate', 'performance'] });
    const acquired = once(pool.pool, 'acquire');
    const outcomes = Promise.all([outcomeOf(1), outcomeOf(2)]);
    const [{ connection }] = await acquired;
    connection.stream.pause();
    await nextTurn();
    jest.advanceTimersByTime(9 * 60_000);
    jest.useRealTimers();
    connection.stream.resume();
    expect(await outcomes).toEqual(['1200', '600']);
  });

  it('do not join one that has waited a while, whose time for waiting would be theirs', async () => {
    const clock = jest.spyOn(performance, 'now').mockReturnValue(0);
    const early = run(1);
    clock.mockReturnValue(61_000);
    const late = run(2);
    clock.mockRestore();
    expect((await Promise.all([early, late])).map((row) => row[2])).toEqual(['10min', '10min']);
  });

  it('stop running once all are cancelled', async () => {
    await whileLocked(async () => {
      const cancellations = [new Cancellation(), new Cancellation()];
      const reads = Promise.allSettled(cancellations.map((cancellation) => run(WAITS, cancellation)));
      await waitForWaiters(1);
      for (const cancellation of cancellations) cancellation.request();
      expect((await reads).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
      await waitForWaiters(0);
      expect(await outcomeOf(1)).toBe('1200');
    });
  });
});

describe('the size of a company', () => {
  it.each([
    ['is one for a statement that has never run', [], 1],
    ['has a bound', [0.01], 16],
    ['fits the time that a read takes', [5], 4],
    ['shrinks only in part for one slower run', [2, 19], 6],
    ['is one after a slow run', [1, 21], 1],
    ['is one after a failure', [1, Infinity], 1],
    ['grows at once when the statement is quick again', [1, Infinity, 2], 10],
  ])('%s', (_, times, size) => {
    const paces = new Paces();
    for (const time of times) paces.note('statement', time);
    expect([paces.companySize('statement'), paces.companySize('another')]).toEqual([size, 1]);
  });
});
